#include "unheap/system/Descriptor.h"

#include <cerrno>
#include <cstring>
#include <poll.h>
#include <unistd.h>

namespace unheap {

void Descriptor::close() {
  if (number_ >= 0)
    ::close(std::exchange(number_, -1));
}

bool writeAll(int descriptor, std::string_view bytes) {
  const sigset_t writeSignals = signalSet({SIGPIPE, SIGXFSZ});
  const BlockedSignals blocked(writeSignals);
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor, POLLOUT};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      const int cause = errno;
      const timespec now{};
      sigtimedwait(&writeSignals, nullptr, &now);
      errno = cause;
      return false;
    }
  }
  return true;
}

std::string lastSystemError() { return std::strerror(errno); }

sigset_t signalSet(std::initializer_list<int> signals) {
  sigset_t set;
  sigemptyset(&set);
  for (int signal : signals)
    sigaddset(&set, signal);
  return set;
}

sigset_t allSignals() {
  sigset_t set;
  sigfillset(&set);
  return set;
}

} // namespace unheap
