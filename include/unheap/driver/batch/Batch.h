#pragma once

#include "unheap/driver/batch/Configuration.h"
#include "unheap/driver/batch/Record.h"

namespace unheap::batch {

/// Every `count`th task, starting with the `index`th. The first index is 1.
struct Shard {
  unsigned index = 1;
  unsigned count = 1;
};

/// Reads `I/N`, or throws a usage `Error`.
Shard parseShard(std::string_view text);

struct BatchOptions {
  /// Task files, C files, sets, folders and globs.
  std::vector<std::string> tasks;
  task::InputOptions input;
  std::vector<Configuration> configurations;
  /// The verdict expected of a task that states none.
  std::optional<verify::Outcome> expected;

  std::string folder = "results";
  /// Where proofs are saved and looked for. The default is `proofs` within `folder`.
  std::optional<std::string> proofFolder;
  /// Where to save a file of each kind for each bug.
  std::optional<std::string> harnessFolder, witnessFolder, heapGraphFolder;
  /// Files that the caller will write. The batch refuses to start if one of them is an input.
  std::vector<std::string> otherOutputs;

  unsigned jobs = 0; ///< Tasks at once; 0 means one for each core.
  Shard shard;
  std::string producerVersion;
};

/// Follows a batch. It is called in the batch's own process.
class Observer {
public:
  virtual ~Observer() = default;
  virtual void planned(std::size_t /*runs*/, std::size_t /*resumed*/) {}
  virtual void note(const std::string &) {}
  virtual void finished(const Record &) {}
  /// At least twice a second, with the tasks that are running, the oldest first.
  virtual void waiting(const std::vector<std::string> & /*running*/) {}
};

/// Runs what the folder's results.jsonl does not hold yet, and returns the record of every task of the shard under
/// every configuration. A bad task is a record; an `Error` is thrown for bad options and for a folder that cannot be
/// written or that another batch is using.
std::vector<Record> runBatch(const BatchOptions &options, Observer &observer);

/// A script for `sbatch --array` that runs one shard in each element.
std::string_view slurmScript();

} // namespace unheap::batch
