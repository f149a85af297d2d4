#pragma once

#include "store/test_store.hpp"

namespace regrow::test {

/// Of a packet's record in its shard.
std::uint64_t record_start(const TestStore& store, std::uint64_t segment, unsigned slot);
std::uint64_t payload_start(const TestStore& store, std::uint64_t segment, unsigned slot);

/// Overwrites part of a shard, but never makes it longer.
void overwrite(const TestStore& store, unsigned node, unsigned unit, std::uint64_t offset, ByteView bytes);
/// Overwrites part of a packet's payload with random bytes.
void spoil(const TestStore& store, unsigned node, std::uint64_t segment, unsigned slot, std::size_t offset,
           std::size_t count);

std::uint64_t lost_bytes(const std::vector<LostRange>& ranges);

/// Checks that verify, a partial decode and repair name the same lost bytes, that all others are right both
/// before and after the repair, and that the store is then healthy if none are lost. Returns them.
std::vector<LostRange> check_salvage(const TestStore& store, const RepairOptions& options = {});

}  // namespace regrow::test
