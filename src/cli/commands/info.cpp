#include "cli/flags/distribution.hpp"
#include "cli/flags/start.hpp"
#include "commands.hpp"

#include <lanerng/cuda/device.hpp>
#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/version.hpp>

namespace lanerng::cli {
namespace {

std::string describe_gpus() {
    try {
        std::vector<std::string> names;
        for (const cuda::DeviceInfo& device : cuda::devices()) {
            names.push_back(device.name + " (sm_" + std::to_string(device.architecture) + ", " +
                            std::to_string(device.memory_bytes >> 20) + " MiB)");
        }
        return list_of(names, "and");
    } catch (const cuda::Error& error) {
        return std::string("none; ") + error.what();
    }
}

int info(const Arguments& /*arguments*/) {
    std::vector<std::string> isas;
    for (const Isa isa : supported_isas()) {
        isas.emplace_back(isa_name(isa));
    }
    const std::vector<std::pair<std::string, std::string>> lines = {
        {"version:          ", version},
        {"instruction set:  ", std::string(isa_name(active_isa()))},
        {"this CPU runs:    ", list_of(isas, "and")},
        {"cores:            ", std::to_string(detail::thread_count(0))},
        {"GPUs:             ", describe_gpus()},
        {"engines:          ", list_of(all_engine_names(), "and")},
        {"distributions:    ", list_of(distribution_names(), "and")},
    };
    for (const auto& [label, value] : lines) {
        print(label + value + "\n");
    }
    return 0;
}

} // namespace

Command info_command() {
    return {"info", "Show what this build can do on this machine", {}, "", info};
}

} // namespace lanerng::cli
