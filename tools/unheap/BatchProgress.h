#pragma once

#include "unheap/driver/batch/Batch.h"

#include <chrono>

namespace unheap::tool {

/// Prints a line for each result as it comes, and keeps a progress bar below them when standard error is a terminal.
class BatchProgress : public batch::Observer {
public:
  struct Style {
    bool namesConfigurations = false;
    bool showsInvariants = false;
    /// Standard output is taken by something else, so the lines go to standard error.
    bool avoidsStandardOutput = false;
  };

  explicit BatchProgress(Style style);
  ~BatchProgress() override { erase(); }

  void planned(std::size_t runs, std::size_t resumed) override;
  void note(const std::string &text) override;
  void finished(const batch::Record &record) override;
  void waiting(const std::vector<std::string> &running) override;

  /// Writes text where the lines go.
  void print(const std::string &text);

private:
  void erase();
  std::string timeLeft() const;

  Style style_;
  bool isTerminal_;
  bool isDrawn_ = false;
  std::size_t runs_ = 0;
  std::size_t resumed_ = 0;
  batch::Totals fresh_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point expectedEnd_ = start_;
};

} // namespace unheap::tool
