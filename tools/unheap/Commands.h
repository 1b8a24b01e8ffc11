#pragma once

#include "Options.h"

namespace unheap::tool {

void addEncodeCommand(CommandLine &commandLine);
void addVerifyCommand(CommandLine &commandLine);
void addDriverCommand(CommandLine &commandLine);
void addCheckCommand(CommandLine &commandLine);
void addBatchCommand(CommandLine &commandLine);
void addReportCommand(CommandLine &commandLine);

} // namespace unheap::tool
