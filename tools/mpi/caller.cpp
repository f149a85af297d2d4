#include "mpi/caller.hpp"

namespace regrow::mpi {
namespace {

/// An error's kind, text and errno, and whether it is a StalePlan.
using Failure = std::optional<std::tuple<ErrorKind, std::string, int, bool>>;

constexpr std::array methods{&serve<&FileSystem::kind>,        &serve<&FileSystem::list>,
                             &serve<&FileSystem::make_folder>, &serve<&FileSystem::rename>,
                             &serve<&FileSystem::remove>,      &serve<&FileSystem::remove_abandoned>,
                             &serve<&FileSystem::sync_folder>, &serve<&FileSystem::folder_state>,
                             &serve<&FileSystem::permissions>, &serve<&FileSystem::grant>,
                             &serve<&FileSystem::mark>,        &serve<&FileSystem::put_mark>,
                             &serve<&NodeServer::folder>,      &serve<&NodeServer::open>,
                             &serve<&NodeServer::lock>,        &serve<&NodeServer::close>,
                             &serve<&NodeServer::read>,        &serve<&NodeServer::write>,
                             &serve<&NodeServer::size>,        &serve<&NodeServer::resize>,
                             &serve<&NodeServer::sync>,        &serve<&NodeServer::has_its_name>,
                             &serve<&NodeServer::scan>,        &serve<&NodeServer::rebuild>};

bool has_reply(ByteView request) { return methods.at(request[0]) != serve<&NodeServer::write>; }

Bytes answer(NodeServer& server, ByteView request) {
  WireReader in(request, "request");
  WireWriter out;
  put(out, Failure());
  bool is_stale = false;
  const std::optional<Error> error = error_of([&] {
    try {
      methods.at(in.u8())(server, in, out);
    } catch (const StalePlan&) {
      is_stale = true;
      throw;
    }
  });
  if (error) put(out = {}, Failure({error->kind(), error->what(), error->error_number(), is_stale}));
  return out.take();
}

}  // namespace

unsigned number_of(void (*method)(NodeServer&, WireReader&, WireWriter&)) {
  return static_cast<unsigned>(std::ranges::find(methods, method) - methods.begin());
}

void serve_leader(const World& world, unsigned leader, NodeServer& server) {
  for (Bytes request; !(request = world.receive(leader)).empty();) {
    const Bytes reply = answer(server, request);
    if (has_reply(request)) world.send(leader, reply);
  }
}

std::map<unsigned, Bytes> Caller::ask(const std::map<unsigned, Bytes>& requests) {
  const std::scoped_lock lock(mutex_);
  for (const auto& [rank, request] : requests) {
    if (rank != world_.rank()) world_.send(rank, request);
  }
  std::map<unsigned, Bytes> replies;
  if (requests.contains(world_.rank())) replies[world_.rank()] = answer(own_, requests.at(world_.rank()));
  for (const auto& [rank, request] : requests) {
    if (rank != world_.rank() && has_reply(request)) replies[rank] = world_.receive(rank);
  }
  return replies;
}

void Caller::throw_any_error(unsigned rank, WireReader& reply) {
  const Failure failure = take<Failure>(reply);
  if (!failure) return;
  const auto& [kind, text, error_number, is_stale] = *failure;
  if (is_stale) throw StalePlan(concat("rank ", rank, ": ", text));
  throw Error(kind, concat("rank ", rank, ": ", text), error_number);
}

}  // namespace regrow::mpi
