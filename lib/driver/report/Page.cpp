#include "Sections.h"

#include "unheap/system/Markup.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Base64.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/SHA256.h>

namespace unheap::report {
namespace {

constexpr llvm::StringLiteral pageStyle =
#include "page.css.inc"
    ;
constexpr llvm::StringLiteral pageScript =
#include "page.js.inc"
    ;

std::string counted(std::size_t count, const std::string &noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

/// The policy lets the page load nothing, and run no script but its own.
void writeHead(llvm::raw_ostream &out, const std::string &title, const std::string &version) {
  const std::string scriptHash = llvm::encodeBase64(llvm::SHA256::hash({pageScript.bytes_begin(), pageScript.size()}));
  out << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      << "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; "
      << "script-src 'sha256-" << scriptHash << "'\">\n"
      << "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      << "<meta name=\"generator\" content=\"unheap " << escapeMarkup(version) << "\">\n"
      << "<title>" << escapeMarkup(title) << "</title>\n<style>\n"
      << pageStyle << "</style>\n</head>\n";
}

void writeBanner(llvm::raw_ostream &out, const Comparison &comparison, const std::string &title) {
  const std::size_t solved = llvm::count_if(comparison.rows, [](const Comparison::Row &row) {
    return llvm::any_of(row.cells, [](const auto &cell) { return cell && isSolved(gradeOf(*cell)); });
  });
  std::size_t wrong = 0;
  for (const Comparison::Column &column : comparison.columns)
    wrong += column.totals.wrong;

  out << "<header>\n<h1>" << escapeMarkup(title) << "</h1>\n<p id=\"headline\">"
      << counted(comparison.rows.size(), "task");
  if (comparison.columns.size() > 1)
    out << " under " << comparison.columns.size() << " configurations; " << solved << " solved by at least one; ";
  else
    out << "; " << solved << " solved; ";
  if (wrong == 0)
    out << "no wrong verdict";
  else
    out << "<strong class=\"alarm\">" << counted(wrong, "wrong verdict") << "</strong>";
  out << ".</p>\n</header>\n";
}

} // namespace

std::string secondsText(double seconds) {
  return llvm::formatv(seconds < 10 ? "{0:f2} s" : seconds < 100 ? "{0:f1} s" : "{0:f0} s", seconds);
}

std::string toHtml(const Comparison &comparison, const std::string &title, const std::string &version) {
  std::string text;
  llvm::raw_string_ostream out(text);
  writeHead(out, title, version);
  out << "<body>\n";
  writeBanner(out, comparison, title);
  out << "<main>\n";
  writeTotals(out, comparison);
  out << "<div class=\"pair\">\n";
  writeCactus(out, comparison);
  writeMatrix(out, comparison);
  out << "</div>\n";
  writeTasks(out, comparison);
  out << "</main>\n<script>" << pageScript << "</script>\n</body>\n</html>\n";
  return text;
}

} // namespace unheap::report
