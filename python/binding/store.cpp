#include "binding/long_call.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {
namespace {

/// Runs `work(options)` as a long call, for options that carry their RunOptions inside.
template <class Options, class Work>
py::object with_options(const Keywords& given, Options options, const Work& work) {
  return to_python(long_call(given, [&](const RunOptions& run) {
    options.run = run;
    return work(options);
  }));
}

py::object encode_path(const Keywords& given) {
  const Code code = given["code"].cast<Code>();
  const std::string file = given.path("file");
  const std::string store = given.path("store");
  return with_options(given, given.encode_options(),
                      [&](const EncodeOptions& options) { return encode_file(code, file, store, options); });
}

py::object decode_paths(const Keywords& given) {
  const PathList paths = given.paths("paths");
  const std::string output = given.path("output");
  return with_options(given, given.decode_options(),
                      [&](const DecodeOptions& options) { return decode_file(paths, output, options); });
}

py::object verify_paths(const Keywords& given) {
  const PathList paths = given.paths("paths");
  const std::string name = given.file_name();
  return to_python(long_call(given, [&](const RunOptions& run) {
    return name.empty() ? verify_store(paths, run) : verify_file(paths, name, run);
  }));
}

py::object repair_path(const Keywords& given) {
  const std::string store = given.path("store");
  const RepairOptions options = given.repair_options();
  return to_python(
      long_call(given, [&](const RunOptions& run) { return repair_store(store, options, run); }));
}

py::object list_paths(const Keywords& given) {
  const PathList paths = given.paths("paths");
  return to_python(long_call(given, [&](const RunOptions& run) { return list_files(paths, run); }));
}

py::object remove_name(const Keywords& given) {
  const std::string store = given.path("store");
  const std::string name = given.file_name();
  return to_python(long_call(given, [&](const RunOptions& run) { return remove_file(store, name, run); }));
}

py::object inspect_path(const Keywords& given) {
  const std::string path = given.path("shard");
  const bool list_packets = given.flag("packets");
  std::vector<StoredPacket> packets;
  const ShardInfo shard = long_call(given, [&](const RunOptions& run) {
    if (!list_packets) return inspect_shard(path);
    return inspect_shard(path, [&](const StoredPacket& packet) {
      packets.push_back(packet);
      if (!run.progress(packets.size(), 0)) throw Error(ErrorKind::cancelled, "cancelled");
    });
  });
  return make_result("ShardInfo", py::make_tuple(to_python(shard.file), shard.node, shard.unit, shard.format,
                                                 shard.version, to_python(packets), shard.mark));
}

py::object report_step(const Keywords& given) {
  const std::string folder = given.path("folder");
  const std::string output = given.path("output");
  return with_options(given, given.step_options(),
                      [&](const steps::Options& options) { return steps::report(folder, output, options); });
}

py::object plan_step(const Keywords& given) {
  const PathList reports = given.paths("reports");
  const std::string output = given.path("output");
  const RepairOptions repair = given.repair_options();
  return with_options(given, given.step_options(), [&](const steps::Options& options) {
    return steps::plan(reports, output, repair, options);
  });
}

py::object send_step(const Keywords& given) {
  const std::string folder = given.path("folder");
  const std::string plan = given.path("plan");
  const std::string output = given.path("output");
  return with_options(given, given.step_options(), [&](const steps::Options& options) {
    return steps::send(folder, plan, output, options);
  });
}

py::object rebuild_step(const Keywords& given) {
  const std::string folder = given.path("folder");
  const auto node = given.count<unsigned>("node");
  const std::string plan = given.path("plan");
  const PathList messages = given.paths("messages");
  return with_options(given, given.step_options(), [&](const steps::Options& options) {
    return steps::rebuild(folder, node, plan, messages, options);
  });
}

}  // namespace

void define_store(py::module_& module) {
  define(module, "encode_file", encode_path);
  define(module, "decode_file", decode_paths);
  define(module, "verify_store", verify_paths);
  define(module, "repair_store", repair_path);
  define(module, "list_files", list_paths);
  define(module, "remove_file", remove_name);
  define(module, "inspect_shard", inspect_path);
  define(module, "report_step", report_step);
  define(module, "plan_step", plan_step);
  define(module, "send_step", send_step);
  define(module, "rebuild_step", rebuild_step);
}

}  // namespace regrow::python
