#pragma once

#include <stdexcept>

namespace lanerng {

/// A draw or a jump would pass the end of the generator's piece. The generator is unchanged.
class SegmentExhausted : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace lanerng
