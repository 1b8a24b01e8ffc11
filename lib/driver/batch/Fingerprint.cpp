#include "Fingerprint.h"

#include "unheap/api/Api.h"
#include "unheap/support/Digest.h"
#include "unheap/system/Resources.h"
#include "unheap/system/Run.h"

namespace unheap::batch {
namespace {

std::string digestOrError(frontend::FrontendOptions options) {
  // `__FILE__` must not depend on the folder from which the task is named.
  for (std::string &file : options.files)
    file = resolved(std::filesystem::absolute(file).parent_path()) / std::filesystem::path(file).filename();
  try {
    return api::digestOfSources(options);
  } catch (const Error &error) {
    return error.diagnostic();
  }
}

} // namespace

std::optional<std::string> sourcesOf(const Job &job) {
  if (!job.subject)
    return "";
  const verify::VerifyOptions &options = job.configuration->verify;
  process::Limits limits{.memoryBytes =
                             options.memoryLimitBytes != 0 ? options.memoryLimitBytes : process::availableMemory()};
  if (options.timeoutSeconds > 0)
    limits.time = process::Seconds(options.timeoutSeconds);
  std::optional<std::string> digest;
  process::Child child([&](const process::Channel &channel) { channel.send(digestOrError(job.subject->frontend)); });
  process::supervise(child, limits, [&](std::string message) { digest = std::move(message); });
  return digest;
}

std::string fingerprintOf(const Job &job, const std::string &sources) { return digestOf(job.settings + sources); }

} // namespace unheap::batch
