#include "Fuzz.h"

#include "unheap/driver/batch/Record.h"

using namespace unheap;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  const auto records = fuzz::unlessRefused([&] { return batch::parseResults(fuzz::textOf(data, size), "input"); });
  for (const batch::Record &record : records.value_or(std::vector<batch::Record>{})) {
    const std::string saved = toJson(record);
    fuzz::require(gradeOf(batch::parseRecord(saved, "saved")) == gradeOf(record), "a saved record keeps its grade");
    fuzz::require(saved.find('\n') == std::string::npos, "a record is one line");
    fuzz::require(toText(record.verdict).find('\x1B') == std::string::npos, "a verdict cannot steer a terminal");
    summaryOf(record);
  }
  return 0;
}
