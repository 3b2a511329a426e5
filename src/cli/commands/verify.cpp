#include "commands.hpp"
#include "io/input_file.hpp"
#include "json.hpp"
#include "text/text.hpp"
#include "verify/gpu_cases.hpp"

#include <lanerng/cuda/detail/drivers.hpp>
#include <lanerng/verify.hpp>
#include <lanerng/version.hpp>

#include <algorithm>
#include <sstream>

namespace lanerng::cli {
namespace {

/// Each line has a case's name, and its hash in hexadecimal.
detail::Hashes read_hashes(const std::string& path) {
    std::istringstream words(
        detail::as_ascii(io::InputFile(path).read_up_to(std::size_t{16} << 20)));
    detail::Hashes hashes;
    for (std::string key; words >> key;) {
        std::string digits;
        words >> digits;
        const auto hash = detail::parse_whole<detail::u64>(digits, 16);
        if (!hash) {
            throw std::invalid_argument(path + ": " + detail::in_quotes(key) +
                                        " must be followed by its hash, got " +
                                        detail::in_quotes(digits));
        }
        if (hashes.try_emplace(key, *hash).first->second != *hash) {
            throw std::invalid_argument(path + " has two hashes for " + detail::in_quotes(key));
        }
    }
    return hashes;
}

/// Another release's list may have more cases than ours, or fewer. Only the shared ones count.
detail::Hashes shared_hashes(const std::string& path) {
    const detail::Hashes own = detail::golden_hashes();
    detail::Hashes hashes = read_hashes(path);
    const std::size_t unknown =
        std::erase_if(hashes, [&](const auto& line) { return !own.contains(line.first); });
    if (hashes.empty()) {
        throw std::invalid_argument(path + " has no hash for any case of this version");
    }
    if (unknown != 0 || hashes.size() != own.size()) {
        warn(path + " has hashes for " + std::to_string(hashes.size()) + " of this version's " +
             std::to_string(own.size()) + " cases, and for " + std::to_string(unknown) +
             " others. Only the cases in both lists are checked");
    }
    return hashes;
}

/// Returns why no GPU was checked, or "".
std::string add_gpus(const detail::Hashes& expected, std::vector<Verification>& results) {
    std::vector<cuda::DeviceInfo> devices;
    try {
        devices = cuda::devices();
    } catch (const cuda::Error& error) {
        return error.what();
    }
    for (std::size_t i = 0; i < devices.size(); ++i) {
        const detail::Gpu::InUse device = detail::use_gpu(static_cast<int>(i));
        detail::golden::GpuCases others;
        detail::Staging staging(detail::open_gpu(nullptr));
        const auto fill = [&](detail::AnySource source, detail::Request request, void* out,
                              std::size_t count) { staging.fill(source, request, out, count); };
        results.push_back(detail::verify_path(
            expected, {"GPU " + std::to_string(i) + ", " + devices[i].name, fill, others.all()}));
    }
    return "";
}

std::string as_table(const std::vector<Verification>& results, const std::string& no_gpu,
                     bool is_right) {
    constexpr std::size_t most_named = 5;
    std::string text = padded("path", 36) + padded("checked", 9) + "wrong\n";
    for (const Verification& result : results) {
        text += padded(result.path + " ", 36) + padded(std::to_string(result.checked), 9) +
                std::to_string(result.wrong.size()) + "\n";
        for (std::size_t i = 0; i < std::min(result.wrong.size(), most_named); ++i) {
            text += "  " + result.wrong[i] + "\n";
        }
    }
    return text + (no_gpu.empty() ? "" : "\nNo GPU was checked. " + no_gpu + "\n") +
           (is_right ? "\nEvery path that was checked gives the promised bits.\n"
                     : "\nSome values differ. Do not rely on those paths: --isa scalar or --device "
                       "cpu may avoid them.\n");
}

std::string as_json(const std::vector<Verification>& results, const std::string& no_gpu,
                    bool is_right) {
    Json json{{"version", version}, {"ok", is_right}, {"no_gpu", no_gpu}};
    for (const Verification& each : results) {
        json["results"].push_back(
            {{"path", each.path}, {"checked", each.checked}, {"wrong", each.wrong}});
    }
    return text_of(json);
}

int verify(const Arguments& arguments) {
    const auto path = arguments.get("--hashes");
    const detail::Hashes expected = path ? shared_hashes(*path) : detail::golden_hashes();
    std::vector<Verification> results = detail::verify_cpu(expected);
    const std::string no_gpu = add_gpus(expected, results);
    const bool is_right = std::ranges::all_of(
        results, [](const Verification& result) { return result.wrong.empty(); });
    print(arguments.has("--json") ? as_json(results, no_gpu, is_right)
                                  : as_table(results, no_gpu, is_right));
    return is_right ? 0 : 1;
}

} // namespace

Command verify_command() {
    return {"verify",
            "Check that this machine gives the promised bits",
            {{"--json", "", "Print JSON in place of the table"},
             {"--hashes", "FILE", "Compare with these hashes [those that are built in]"}},
            "It recomputes the golden hashes on every instruction set and GPU here, and checks "
            "long fills\non several numbers of threads. The exit status is 1 if any value differs.",
            verify};
}

} // namespace lanerng::cli
