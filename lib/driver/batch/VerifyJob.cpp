#include "Worker.h"

#include "unheap/driver/evidence/Drawing.h"
#include "unheap/driver/evidence/Harness.h"
#include "unheap/driver/witness/Witness.h"
#include "unheap/support/TextFile.h"

#include <algorithm>

namespace unheap::batch {
namespace {

std::optional<std::string> savedProofAt(const std::string &path) {
  try {
    return readTextFile(path);
  } catch (const Error &) {
    return std::nullopt;
  }
}

std::string evidencePath(const std::string &folder, const Job &job, const std::string &extension) {
  return (folder / job.evidenceStem).string() + extension;
}

std::vector<verify::Exhibitor> exhibitorsOf(const Job &job, const BatchOptions &options) {
  const frontend::FrontendOptions &input = job.subject->frontend;
  std::vector<verify::Exhibitor> exhibitors;
  if (options.harnessFolder)
    exhibitors.emplace_back([&](const ir::Program &program, const evidence::Counterexample &bug) {
      evidence::Harness made = evidence::makeHarness(program, bug, input.entry);
      return verify::Exhibit{evidencePath(*options.harnessFolder, job, ".harness.c"), made.text, made.warnings,
                             /*isLinked=*/true};
    });
  if (options.heapGraphFolder)
    exhibitors.emplace_back([&](const ir::Program &, const evidence::Counterexample &bug) {
      return verify::Exhibit{evidencePath(*options.heapGraphFolder, job, ".svg"), evidence::toSvg(bug.heap)};
    });
  return exhibitors;
}

void addWitness(const Job &job, const BatchOptions &options, verify::Hooks &hooks) {
  const auto make = [&](const ir::Program &program, const auto &evidence) {
    witness::Witness made =
        witness::makeWitness(program, evidence,
                             {evidencePath(*options.witnessFolder, job, ".witness.yml"), job.subject->frontend.files,
                              specificationOf(*job.subject), options.producerVersion});
    return verify::Exhibit{made.path, made.text, made.warnings};
  };
  hooks.exhibitors.emplace_back(make);
  hooks.proofExhibitors.emplace_back(make);
}

Work workOf(const Job &job, verify::Result result, const std::string &proofFile) {
  Work work{job.blank};
  verify::Verdict &verdict = work.record.verdict = std::move(result.verdict);
  if (result.proof && verdict.engine != "saved")
    work.files.push_back({proofFile, std::move(*result.proof)});
  for (verify::Exhibit &exhibit : result.exhibits) {
    verdict.notes.insert(verdict.notes.end(), exhibit.warnings.begin(), exhibit.warnings.end());
    if (!exhibit.path.empty())
      work.files.push_back({exhibit.path, std::move(exhibit.text)});
  }
  recordHeaders(work.record, job, result.sources);
  return work;
}

} // namespace

void recordHeaders(Record &record, const Job &job, const std::vector<std::string> &files) {
  const std::filesystem::path folder = resolved(job.task).parent_path();
  std::error_code ignored;
  for (const std::string &file : files) {
    auto isSame = [&](const std::string &input) { return std::filesystem::equivalent(input, file, ignored); };
    if (std::filesystem::is_regular_file(file, ignored) && std::ranges::none_of(job.subject->inputFiles, isSame))
      record.headers.push_back(toValidUtf8(resolved(file).lexically_relative(folder).string()));
  }
}

Work verifyJob(const Job &job, const BatchOptions &options, Share share) {
  const std::string proofFile = evidencePath(options.proofFolder.value_or(options.folder + "/proofs"), job, ".proof");
  verify::VerifyOptions settings = job.configuration->verify;
  settings.jobs = share.cores;
  settings.showInvariants = true;
  settings.savedProof = savedProofAt(proofFile);
  if (settings.memoryLimitBytes == 0)
    settings.memoryLimitBytes = share.memoryBytes;

  std::string diagnostics;
  verify::Hooks hooks{.diagnostics = [&](const std::string &text) { diagnostics += text; },
                      .exhibitors = exhibitorsOf(job, options)};
  if (options.witnessFolder)
    addWitness(job, options, hooks);
  try {
    return workOf(job, verify::verify(*job.subject, settings, hooks), proofFile);
  } catch (const Error &error) {
    Work work{job.blank};
    recordError(work.record, error, diagnostics);
    return work;
  }
}

} // namespace unheap::batch
