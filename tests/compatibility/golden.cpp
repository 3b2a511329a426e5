// Checks the golden hashes by fill on every instruction set, and by draw. It needs no test
// framework, so that it can be cross-compiled. `golden --print` gives the lines for a new case.
// `golden ISA`, for slow emulators, checks that ISA is the one chosen, and tries it alone: every
// distribution on the default engine, and the uniforms, normals and integers of the others.
#include "support/golden.hpp"
#include "support/cases.hpp"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <vector>

namespace {

using namespace lanerng;

struct Checker {
    bool printing;
    bool is_quick;
    std::map<std::string, std::uint64_t> expected = test::read_golden_hashes();
    std::size_t keys = 0;
    std::size_t left_out = 0;
    int failures = 0;

    template <class T>
    void compare(const std::string& key, std::string_view path, const std::vector<T>& values) {
        const std::uint64_t hash = test::hash_bytes(values.data(), values.size() * sizeof(T));
        if (printing && path == "draw") {
            std::cout << key << ' ' << std::hex << std::setw(16) << std::setfill('0') << hash
                      << '\n';
        } else if (!printing && (!expected.contains(key) || expected[key] != hash)) {
            std::cout << "wrong hash for " << key << " by " << path << '\n';
            ++failures;
        }
    }

    template <class T, class E, class D>
    void check(const std::string& name, const std::string& key, const E& engine, const D& d) {
        if (!test::applies(name, std::is_same_v<E, Lehmer>, sizeof(T))) {
            return;
        }
        ++keys;
        if (is_quick && !std::is_same_v<E, Mrg32k3a> && name != "uniform" && name != "normal" &&
            !name.starts_with("integers")) {
            ++left_out;
            return;
        }
        std::vector<T> values(test::golden_count);
        Generator one_by_one{engine};
        if constexpr (std::is_same_v<D, MultivariateNormal>) {
            values.resize(3 * test::golden_triples);
            for (auto at = values.begin(); at != values.end(); at += 3) {
                std::copy_n(one_by_one.template draw<T>(d).begin(), 3, at);
            }
        } else {
            for (T& value : values) {
                value = one_by_one.template draw<T>(d);
            }
        }
        compare(key, "draw", values);
        for (const Isa isa : is_quick ? std::vector{active_isa()} : supported_isas()) {
            values.assign(values.size(), 0);
            Generator{engine}.fill(values, d, {.isa = isa});
            compare(key, isa_name(isa), values);
        }
    }

    template <class E> void check_engine(const std::string& engine_name, const E& engine) {
        const auto check_both_types = [&]<class D>(const std::string& name, const D& d) {
            const std::string key = engine_name + "/" + name;
            if constexpr (std::is_floating_point_v<test::Wide<D>>) {
                check<double>(name, key + "/f64", engine, d);
                check<float>(name, key + "/f32", engine, d);
            } else {
                check<std::int64_t>(name, key + "/i64", engine, d);
                check<std::int32_t>(name, key + "/i32", engine, d);
            }
        };
        test::for_each_case(check_both_types);
        test::for_each_user_case(check_both_types);
        check_both_types("multivariate-normal", test::three_normals());
    }
};

} // namespace

int main(int argc, char** argv) try {
    const std::string argument = argc > 1 ? argv[1] : "";
    Checker checker{argument == "--print", !argument.empty() && argument != "--print"};
    checker.check_engine("mrg32k3a", Mrg32k3a::from_seed(test::golden_seed));
    checker.check_engine("mrg32k3a-53", Mrg32k3a53::from_seed(test::golden_seed));
    checker.check_engine("lehmer", Lehmer::from_seed(test::golden_seed));
    checker.check_engine("lehmer-16807", Lehmer::from_seed(test::golden_seed, 16807));
    checker.check_engine("xoshiro", Xoshiro256x8::from_seed(test::golden_seed));
    checker.check_engine("philox", Philox4x32::from_seed(test::golden_seed));
    if (checker.printing) {
        return 0;
    }
    std::cout << checker.keys - checker.left_out << " of " << checker.expected.size()
              << " hashes checked, " << checker.failures
              << " wrong; the fastest instruction set is " << isa_name(active_isa()) << '\n';
    const bool right_isa = argument.empty() || argument == isa_name(active_isa());
    return checker.failures == 0 && checker.keys == checker.expected.size() && right_isa ? 0 : 1;
} catch (const std::exception& error) {
    std::cout << error.what() << '\n';
    return 1;
}
