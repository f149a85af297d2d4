#include "shards/restore/restore_file.hpp"
#include "store/commands.hpp"
#include "store/find/node_folders.hpp"

namespace regrow::folder_store {

FileSummary decode_paths(FileSystem& files, const std::vector<std::string>& paths, Sink& output,
                         const DecodeOptions& options) {
  StoreIndex index(files, paths, options.run);
  const std::string name = options.name.empty() ? index.require_contents().only_name() : options.name;
  if (options.partial) index.contents();  // Nothing is given up for lost without a search.
  NamedFile file = index.require(name, LockMode::shared);
  std::uint64_t written = 0;
  const auto restore = [&] {
    // A second attempt starts again from the first byte, and passes on only those that are new.
    const auto sink = function_sink([&, seen = std::uint64_t{0}](std::span<const ByteView> parts) mutable {
      std::vector<ByteView> rest;
      for (const ByteView part : parts) {
        seen += part.size();
        if (seen > written) written += rest.emplace_back(part.last(seen - written)).size();
      }
      output.write(rest);
    });
    const FoundFile& found = require_one_version(file);
    Notes notes = index.notes_on(file);
    const std::vector<NodeReader> nodes = open_nodes(files, found.file, locate_nodes(found, paths, notes));
    output.limit_readers(narrowest_permissions(files, found.paths()));
    file.lock.reset();  // The shards are open, and a slow reader of the output must not hold up repairs.
    FileSummary summary = restore_file(nodes, *sink, options, std::move(notes));
    output.commit();
    return summary;
  };
  try {
    return restore();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unrecoverable) throw;
    if (!file.catalog.unreadable.empty())
      throw Error(ErrorKind::io, concat("some shards cannot be read, and without them ", error.what()),
                  file.catalog.error_number);
    if (!index.has_more_of(file)) throw;
    const std::uint64_t tag = file.current()->file.tag;
    file = index.require(name, LockMode::shared);
    if (file.current()->file.tag != tag) throw;
  }
  return restore();
}

}  // namespace regrow::folder_store
