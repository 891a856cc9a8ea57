#pragma once

#include <unistd.h>

namespace tracekc::detail {

/// Closes an open file at the end of its scope.
class Descriptor {
 public:
  /// `number` is negative where opening failed.
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

}  // namespace tracekc::detail
