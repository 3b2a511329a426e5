// Devices and their errors. Like fill.hpp, this needs no CUDA header and no nvcc.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

struct CUstream_st;

namespace lanerng::cuda {

/// A cudaStream_t. Null is the default stream.
using Stream = CUstream_st*;

/// A CUDA call failed: there is no driver, no device or no memory, say. The generator is unchanged.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct DeviceInfo {
    std::string name;
    int architecture; ///< 86 for sm_86.
    std::size_t memory_bytes;
};

/// At least one device, or else an Error that says why there is none. All other calls use the
/// current device, as cudaSetDevice leaves it.
std::vector<DeviceInfo> devices();

} // namespace lanerng::cuda
