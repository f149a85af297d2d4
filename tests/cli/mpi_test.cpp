#include "base/fail.hpp"
#include "cli/process.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

/// Starts ranks on this machine. Rank I works in the folder host-I, so it cannot reach the others' shards.
struct Hosts : Sandbox {
  Hosts(unsigned count, std::size_t size) : ranks(count) {
    const Bytes bytes = random_bytes(size, 1);
    write("in", {bytes.begin(), bytes.end()});
    write("rank", "cd host-$OMPI_COMM_WORLD_RANK && echo $$ > pid && . ./setup && exec regrow-mpi \"$@\"");
    // `all` is the same store, as plain regrow sees it.
    expect(0, concat("mkdir all; for i in $(seq 0 ", ranks - 1,
                     "); do mkdir host-$i; touch host-$i/setup; ln -s ../host-$i/s/node-$i all/; done"));
  }

  std::string mpi(const std::string& arguments) const {
    return concat("timeout 100 mpirun --allow-run-as-root --oversubscribe --mca btl self,vader",
                  " --mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0 -np ", ranks, " sh rank ",
                  arguments);
  }

  unsigned ranks;
};

std::size_t count_of(const std::string& text, const std::string& words) {
  std::size_t count = 0;
  for (std::size_t at = text.find(words); at != std::string::npos; at = text.find(words, at + 1)) ++count;
  return count;
}

}  // namespace

TEST_CASE("4 and 6 ranks encode and repair and decode and print what regrow prints") {
  for (const unsigned n : {4, 6}) {
    CAPTURE(n);
    const Hosts hosts(n, 1'000'003);
    const std::string code = concat(" -n ", n, " -k ", n - 2, " --units 2 --packet-size 4K --json");
    hosts.expect(0, "cp in host-2");
    CHECK(hosts.expect(0, hosts.mpi("encode in s" + code)).out ==
          hosts.expect(0, "regrow encode in plain" + code).out);
    hosts.expect(0, "diff -r all plain");

    hosts.expect(
        0,
        "for s in all plain; do rm $s/node-1/in.1.shard; truncate -s 9999 $s/node-1/in.0.shard; done;"
        "rm -r host-0/s plain/node-0/*; for s in all plain; do cp $s/node-2/in.0.shard $s/node-2/copy; done");
    CHECK(hosts.expect(1, hosts.mpi("verify s")).out == hosts.expect(1, "regrow verify plain").out);
    const JsonReader spread = hosts.expect(0, hosts.mpi("repair s --json")).json();
    const JsonReader local = hosts.expect(0, "regrow repair plain --json").json();
    for (const char* key : {"lost_bytes", "sent_bytes", "read_bytes", "conventional_bytes"}) {
      CHECK(spread[key].number() == local[key].number());
    }
    hosts.expect(0, "diff -r all plain && regrow verify all && regrow decode all -o - | cmp - in");

    hosts.expect(0, "rm -r host-2/s host-3/s");
    hosts.expect(0, hosts.mpi("decode s -o out") + " && cmp in host-0/out");
  }
}

TEST_CASE("shards that ranks have regrown still tell their store from another of the same file") {
  const Hosts hosts(4, 5000);
  hosts.expect(0, "cp in host-0 && " + hosts.mpi("encode in s -n 4 -k 2"));
  for (const std::string nodes : {"[01]", "[23]"})
    hosts.expect(0, "rm all/node-" + nodes + "/* && " + hosts.mpi("repair s"));
  hosts.expect(0, "regrow encode in t -n 4 -k 2 && regrow remove t --name in");
  hosts.expect(0, "rm all/node-3/* && cp -a t/node-3/. all/node-3/ && " + hosts.mpi("repair s"));
  hosts.expect(0, "regrow verify all && regrow decode all -o - | cmp - in");
}

TEST_CASE("ranks repair a layered store exactly and refresh it in several passes") {
  const Hosts hosts(4, 100'000);
  const std::string code = " -n 4 -k 2 --units 2 --layout layered --packet-size 4K";
  hosts.expect(0, "cp in host-0 && regrow encode in fresh" + code + " && " + hosts.mpi("encode in s" + code));
  hosts.expect(0, "rm all/node-3/in.1.shard && " + hosts.mpi("repair s") + " && diff -r all fresh");

  // With every copy of the first table damaged, the first pass can only restore that.
  hosts.expect(
      0,
      "for i in 0 1 2 3; do rm all/node-$i/*.shard; regrow repair all --method search || exit; done;"
      "for shard in all/*/*.shard; do printf spoilt | dd of=$shard bs=1 seek=380 conv=notrunc; done");
  hosts.expect(0, hosts.mpi("repair s --refresh") + " && diff -r all fresh");
}

TEST_CASE("ranks rebuild the very bytes of a deep code and of a file that only its padding saves") {
  const Hosts hosts(4, 200'000);
  hosts.expect(0, "cp in host-0 && " + hosts.mpi("encode in s -n 4 -k 2 --depth 2 --packet-size 4K") +
                      " && cp -rL all fresh");
  const JsonReader done =
      hosts.expect(0, "rm all/node-1/in.0.shard && " + hosts.mpi("repair s --json")).json();
  CHECK(2 * done["sent_bytes"].number() == 3 * done["lost_bytes"].number());
  hosts.expect(0, "diff -r all fresh && rm all/node-[03]/in.0.shard && " + hosts.mpi("repair s") +
                      " && diff -r all fresh");

  hosts.expect(
      0, "printf ab > tiny && regrow encode tiny all -n 4 -k 2 --depth 2 && rm all/node-[012]/tiny.0.shard");
  hosts.expect(0, hosts.mpi("repair s --quick") + " && regrow verify all");
  hosts.expect(0, "regrow decode all/node-[12] --name tiny -o - | cmp - tiny");
}

TEST_CASE("14 ranks repair a code of depth 4 with least traffic") {
  const Hosts hosts(14, 400'000);
  hosts.expect(
      0, "mkdir -p $(readlink -m all/*) && regrow encode in all -n 14 -k 10 --depth 4 --packet-size 128");
  hosts.expect(0, "cp -rL all fresh && rm all/node-5/in.0.shard");
  const JsonReader done = hosts.expect(0, hosts.mpi("repair s --json")).json();
  CHECK(4 * done["sent_bytes"].number() == 13 * done["lost_bytes"].number());
  hosts.expect(0, "diff -r all fresh");
}

TEST_CASE("ranks bring the newest version to one that was away and repair around a bad disk") {
  const Hosts hosts(4, 50'000);
  hosts.expect(0,
               "mkdir -p $(readlink -m all/*) && echo old >old && regrow encode old all -n 4 -k 2 --name f");
  hosts.expect(0, "cp -r host-1/s away && chmod 600 in && cp -p in host-0");
  hosts.expect(0, hosts.mpi("encode in s -n 4 -k 2 --name f --force"));
  hosts.expect(0, "regrow encode old all -n 4 -k 2 && rm -r host-1/s host-2/s && mv away host-1/s");
  hosts.expect(0, "mkdir host-2/s && ln -s nowhere host-2/s/node-2");
  hosts.expect_error(4, hosts.mpi("repair s --name f"), "node 2 is not repaired");
  hosts.expect(0, "regrow decode all/node-[13] --name f -o - | cmp - in && test ! -e all/node-1/old.0.shard");
  hosts.expect(0, "rm host-2/s/node-2 && " + hosts.mpi("repair s") + " && regrow verify all");
  CHECK(hosts.expect(0, "stat -c %a all/*/f.0.shard | sort -u").out == "600\n");
}

TEST_CASE("ranks repair quickly and check in full once a packet that they read is bad") {
  const Hosts hosts(4, 1'000'000);
  hosts.expect(0, "cp in host-0 && " + hosts.mpi("encode in s -n 4 -k 3 --packets 1 --packet-size 4K"));
  const std::string repair = "rm all/node-1/in.0.shard && " + hosts.mpi("repair s --quick --json");
  CHECK(hosts.expect(0, repair + " && regrow verify all >&2").json()["checked_bytes"].number() == 0);

  hosts.expect(0, "rm -r host-*/s && " + hosts.mpi("encode in s -n 4 -k 2 --packet-size 4K"));
  hosts.expect(0,
               "for slot in 0 1 2 3; do printf spoilt | dd of=all/node-2/in.0.shard bs=1 conv=notrunc"
               " seek=$((2000 + 4152 * slot)); done");
  CHECK(hosts.expect(0, repair).json()["unchecked_bytes"].number() == 0);
  hosts.expect(0, "regrow verify all && regrow decode all -o - | cmp - in");
}

TEST_CASE("ranks take one file by name and decode what survives of it") {
  const Hosts hosts(3, 100'000);
  hosts.expect(
      0,
      "regrow encode in made -n 3 -k 2 --packet-size 1K && regrow encode in made -n 3 -k 2 --name b &&"
      "for i in 0 1 2; do mkdir host-$i/s; mv made/node-$i host-$i/s; done;"
      "truncate -s 20K all/*/in.0.shard && rm all/node-1/b.0.shard");
  hosts.expect(0, hosts.mpi("repair s --name b") + " && " + hosts.mpi("verify s --name b"));
  const std::string partial = " --name in --partial -o out";
  CHECK(hosts.expect(2, hosts.mpi("decode s" + partial)).out ==
        hosts.expect(2, "regrow decode all" + partial).out);
  hosts.expect(0, "cmp out host-0/out && cmp -n 20000 in out");
}

TEST_CASE("a repair works with the broadcasts that MPI cuts into pieces") {
  const Hosts hosts(4, 600'000);
  hosts.expect(0, "cp in host-0 && " + hosts.mpi("encode in s -n 4 -k 2"));
  for (const int algorithm : {2, 3, 4}) {
    const std::string settings =
        concat("OMPI_MCA_coll_tuned_use_dynamic_rules=1 OMPI_MCA_coll_tuned_bcast_algorithm=", algorithm,
               " OMPI_MCA_coll_tuned_bcast_algorithm_segmentsize=8192 ");
    hosts.expect(0, "rm all/node-[12]/in.0.shard && " + settings + hosts.mpi("repair s"));
    hosts.expect(0, "regrow verify all && regrow decode all/node-[12] -o - | cmp - in");
  }
}

TEST_CASE("ranks whose folders were swapped are still repaired") {
  const Hosts hosts(4, 100'000);
  hosts.expect(0, "cp in host-0 && " + hosts.mpi("encode in s -n 4 -k 2 --units 2"));
  hosts.expect(0, "mv host-0/s/node-0 x && mv host-3/s/node-3 host-0/s/node-0 && mv x host-3/s/node-3");
  hosts.expect(0, "rm all/node-0/in.1.shard && " + hosts.mpi("repair s") + " && regrow verify all");
}

TEST_CASE("an error on one rank ends all with one message and its exit code") {
  const Hosts hosts(4, 2'000'000);
  const auto check_failure = [&](int exit_code, const std::string& arguments, const std::string& words) {
    const Finished finished = hosts.expect(exit_code, hosts.mpi(arguments));
    INFO(finished.err);
    CHECK(count_of(finished.err, "regrow-mpi: ") == 1);
    CHECK(contains(finished.err, words));
  };
  hosts.expect(0, "cp in host-0");
  check_failure(3, "encode in s -n 5 -k 2", "there are 4 ranks");
  check_failure(3, "repair s --bogus", "--bogus");
  hosts.write("host-2/setup", "export REGROW_BACKEND=none");
  check_failure(3, "encode in s -n 4 -k 2", "rank 2: REGROW_BACKEND");

  hosts.write("host-2/setup", "");
  hosts.expect(0,
               hosts.mpi("encode in s -n 4 -k 2 --packet-size 4K") + " && rm -r host-2/s && touch host-2/s");
  hosts.expect_error(4, hosts.mpi("repair s"), "node 2 is not repaired: cannot make the folder");
  check_failure(4, "encode in s -n 4 -k 2 --force", "rank 2: cannot make the folder");
  hosts.expect(0, "rm host-2/s && rm -r host-0/s host-1/s");
  check_failure(2, "decode s -o out", "too little survives");
}

TEST_CASE("ranks plan again if a helper's packet goes bad in the middle of a repair as regrow does") {
  const Hosts hosts(4, 4'000'000);
  hosts.expect(0,
               "regrow encode in made -n 4 -k 2 --packets 1 --packet-size 32 --threads 1 &&"
               "for i in 0 1 2 3; do mkdir host-$i/s; mv made/node-$i host-$i/s; done");
  for (const std::string& repair :
       {hosts.mpi("repair s"),
        std::string("sh -c 'echo $$ > host-3/pid; exec regrow repair all --threads 1'")}) {
    // Node 3 is repaired in place, so its shard grows once the scan is over.
    const Finished finished =
        hosts.expect(0, "truncate -s 1000 all/node-3/in.0.shard; " + repair + R"( & job=$!
      shard=all/node-0/in.0.shard; last=$(($(stat -c %s $shard) - 330))
      until [ $(stat -c %s all/node-3/in.0.shard) -gt 1000 ]; do kill -0 $job || break; done
      kill -STOP $(cat host-3/pid); printf spoilt | dd of=$shard bs=1 seek=$last conv=notrunc
      kill -CONT $(cat host-3/pid); wait $job)");
    CHECK(
        contains(finished.out + finished.err, "a packet failed during the repair, so it was planned again"));
    hosts.expect(0, "regrow verify all && regrow decode all/node-[03] -o - | cmp - in");
  }
}

TEST_CASE("ranks repair what needs the shards of several in one place and say if there are too few of them") {
  const Hosts hosts(4, 100'000);
  hosts.expect(0,
               "cp in host-0 && " + hosts.mpi("encode in s -n 4 -k 2 --packets 1") + " && cp -rL all fresh");
  hosts.expect(0,
               "for i in 0 1 2; do printf spoilt |"
               " dd of=all/node-$i/in.0.shard bs=1 seek=$((9000 * i + 9000)) conv=notrunc; done");
  hosts.expect(1, hosts.mpi("verify s"));
  hosts.expect(0, hosts.mpi("repair s") + " && diff -r all fresh");

  hosts.expect(0,
               "regrow encode in five -n 5 -k 2 --name b && for i in 0 1 2 3; do mv five/node-$i/b.* "
               "all/node-$i/; done");
  hosts.expect_error(3, hosts.mpi("repair s"), "'b' has 5 nodes, but only 4 ranks were started");
  hosts.expect(0, "rm all/node-1/b.0.shard && " + hosts.mpi("repair s --name b --skip 4") +
                      " && test -e all/node-1/b.0.shard");
}

TEST_CASE("ranks repair beside a node that is away whether or not its shards can be read") {
  for (const std::string code : {"", " --depth 2 --helpers 4"}) {
    CAPTURE(code);
    const Hosts hosts(6, 100'000);
    hosts.expect(0, "cp in host-0 && " + hosts.mpi("encode in s -n 6 -k 3 --packet-size 1K" + code));
    const JsonReader known =
        hosts.expect(0, "rm all/node-1/* && " + hosts.mpi("repair s --away 4 --json")).json();
    CHECK(known["guarantee"].text() == "verified");
    CHECK(known["sent_bytes"].number() < known["conventional_bytes"].number());
    hosts.expect(0, "regrow verify all && mv host-4/s absent && rm all/node-0/*");
    CHECK(hosts.expect(0, hosts.mpi("repair s --away 4 --json")).json()["guarantee"].text() == "assumed");
    hosts.expect(0,
                 "mv absent host-4/s && regrow verify all && regrow decode all/node-[014] -o - | cmp - in");
  }
}

TEST_CASE("ranks plan again without one whose disk is out of reach") {
  const Hosts hosts(6, 100'000);
  hosts.expect(
      0, "cp in host-0 && " + hosts.mpi("encode in s -n 6 -k 3") + " && mv all/node-1/in.0.shard fresh");
  hosts.expect(0, "rm -r host-4/s/node-4 && ln -s unmounted host-4/s/node-4");
  CHECK(hosts.expect(4, hosts.mpi("repair s --json")).json()["guarantee"].text() == "assumed");
  hosts.expect(0, "cmp fresh all/node-1/in.0.shard");
}

TEST_CASE("a rank that is killed in the middle of a repair loses nothing and running again finishes") {
  const Hosts hosts(4, 8'000'000);
  hosts.expect(0,
               "regrow encode in made -n 4 -k 2 --units 2 --packet-size 64 --threads 1 &&"
               "for i in 0 1 2 3; do mkdir host-$i/s; mv made/node-$i host-$i/s; done");
  // Node 1 is repaired in place, so its shard grows as the repair goes on.
  hosts.expect(0, "truncate -s 1000 all/node-1/in.0.shard && rm all/node-2/in.1.shard");
  const Finished killed = hosts.run(hosts.mpi("repair s") + R"( & job=$!
    while kill -0 $job && [ $(stat -c %s all/node-1/in.0.shard) -lt 50000 ]; do sleep 0.005; done
    kill -KILL $(cat host-1/pid); wait $job)");
  CHECK(killed.exit_code == 128 + 9);
  const JsonReader between = hosts.expect(1, "regrow verify all --json").json();
  CHECK(between["lost_packets"].number() < 4 * 15625 - 100);
  hosts.expect(0, "regrow decode all -o - | cmp - in");
  hosts.expect(0, hosts.mpi("repair s") + " && regrow verify all");
  hosts.expect(
      0, "regrow decode all/node-1 all/node-2 -o - | cmp - in && test -z \"$(find . -name '.regrow*')\"");
}

}  // namespace regrow::test
