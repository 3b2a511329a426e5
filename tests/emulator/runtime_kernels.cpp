// Stands in for the calls of CUDA's runtime that register and launch kernels.
#include "device.hpp"
#include "module.hpp"

#include <memory>

#include <unistd.h>
#include <xmmintrin.h>

using namespace emulator;

namespace {

/// The device code of one source file.
class Binary {
public:
    explicit Binary(const char* fatbin) : fatbin_(fatbin) {}

    Module& module() {
        if (!module_) {
            module_ = std::make_unique<Module>(first_ptx());
        }
        return *module_;
    }

private:
    /// nvcc compresses the PTX, so cuobjdump extracts it.
    [[nodiscard]] std::string first_ptx() const {
        constexpr u64 header_bytes = 16;
        u64 size = 0;
        std::memcpy(&size, fatbin_ + 8, sizeof size);
        const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
        if (!file || std::fwrite(fatbin_, size + header_bytes, 1, file.get()) != 1 ||
            std::fflush(file.get()) != 0) {
            throw std::runtime_error("cannot write a temporary file");
        }
        const std::string command = "'" LANERNG_CUOBJDUMP "' -ptx /proc/" +
                                    std::to_string(getpid()) + "/fd/" +
                                    std::to_string(fileno(file.get()));
        // NOLINTNEXTLINE(bugprone-command-processor): the build chooses the whole command.
        const std::unique_ptr<std::FILE, int (*)(std::FILE*)> pipe(popen(command.c_str(), "r"),
                                                                   pclose);
        std::string text;
        char block[1 << 16];
        while (const u64 count = pipe ? std::fread(block, 1, sizeof block, pipe.get()) : 0) {
            text.append(block, count);
        }
        const u64 start = text.find(".version");
        if (start == std::string::npos) {
            throw std::runtime_error("cuobjdump found no PTX in the program");
        }
        return text.substr(start, text.find("\nFatbin ", start) - start);
    }

    const char* fatbin_;
    std::unique_ptr<Module> module_;
};

struct Kernel {
    Binary* binary;
    std::string name;
};

/// By the address of each kernel's stub on the host.
std::map<const void*, Kernel>& kernels() {
    static auto& all = *new std::map<const void*, Kernel>;
    return all;
}

struct Configuration {
    dim3 grid;
    dim3 block;
    std::size_t shared;
    cudaStream_t stream;
};
thread_local std::vector<Configuration> configurations;

bool is_allowed(const Program& program, const Configuration& shape) {
    const auto is_within = [](u64 count, u64 most) { return count != 0 && count <= most; };
    return is_within(u64{shape.block.x} * shape.block.y * shape.block.z, program.most_threads) &&
           is_within(shape.grid.x, INT32_MAX) && is_within(shape.grid.y, 65535) &&
           is_within(shape.grid.z, 65535) && program.shared_size + shape.shared <= 48 << 10;
}

/// As on a GPU, a fault inside the kernel is reported by a later call, and not by this one.
cudaError_t run(const Kernel& kernel, const Configuration& shape, void** arguments) {
    auto [grid, block, shared, stream] = shape;
    const u32 callers_mode = _mm_getcsr();
    try {
        const Program& program = kernel.binary->module().kernel(kernel.name);
        if (!is_allowed(program, shape)) {
            return cudaErrorInvalidConfiguration;
        }
        memory.running_device = device_in_use();
        _mm_setcsr(standard_float_mode);
        const u64 executed =
            launch(program, {grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, arguments);
        if (std::getenv("LANERNG_EMULATOR_LOG") != nullptr) {
            std::fprintf(stderr, "emulator: %lu instructions, %u blocks of %u: %s\n", executed,
                         grid.x, block.x, kernel.name.c_str());
        }
    } catch (const Fault& fault) {
        std::fprintf(stderr, "emulator: %s, in %s\n", fault.what(), kernel.name.c_str());
        device().broken = static_cast<cudaError_t>(fault.code);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "emulator: %s, in %s\n", error.what(), kernel.name.c_str());
        std::abort();
    }
    _mm_setcsr(callers_mode);
    return cudaSuccess;
}

} // namespace

// NOLINTBEGIN(misc-use-internal-linkage, readability-named-parameter): nvcc's code calls these.
extern "C" {

void** __cudaRegisterFatBinary(void* wrapper) {
    return reinterpret_cast<void**>(new Binary(static_cast<const char**>(wrapper)[1]));
}
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
void __cudaRegisterVar(void**, char*, char*, const char*, int, size_t, int, int) {}
char __cudaInitModule(void**) { return 1; }

void __cudaRegisterFunction(void** binary, const char* stub, char*, const char* name, int, uint3*,
                            uint3*, dim3*, dim3*, int*) {
    kernels()[stub] = {reinterpret_cast<Binary*>(binary), name};
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
    configurations.push_back({grid, block, shared, stream});
    return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared, void* stream) {
    const Configuration top = configurations.back();
    configurations.pop_back();
    *grid = top.grid;
    *block = top.block;
    *shared = top.shared;
    *static_cast<cudaStream_t*>(stream) = top.stream;
    return cudaSuccess;
}

cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* stub) {
    *kernel = static_cast<cudaKernel_t>(const_cast<void*>(stub));
    return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments,
                               size_t shared, cudaStream_t stream) {
    return cudaLaunchKernel(kernel, grid, block, arguments, shared, stream);
}

} // extern "C"
// NOLINTEND(misc-use-internal-linkage, readability-named-parameter)

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the names are in our style.

cudaError_t cudaLaunchKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                             size_t shared, cudaStream_t stream) {
    return call(stream, [&] {
        const auto found = kernels().find(stub);
        return found == kernels().end() ? cudaErrorInvalidDeviceFunction
               : device().streams[stream].is_captured
                   ? cudaSuccess
                   : run(found->second, {grid, block, shared, stream}, arguments);
    });
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
