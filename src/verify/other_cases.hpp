// The list of the golden cases that are no fill of a distribution on an engine.
#pragma once

#include "formula_cases.hpp"
#include "keyed_cases.hpp"
#include "order_cases.hpp"

namespace lanerng::detail::golden {

/// It has 3 golden_triples values.
struct OtherCase {
    std::string group;
    std::string name;
    OutputType type;
    /// On that instruction set, or with none, by another way, such as one value at a time.
    std::function<void(void* out, std::optional<Isa> isa)> make;
};

inline std::vector<OtherCase> other_cases() {
    std::vector<OtherCase> cases;
    for (const KeyedCase& each : keyed_cases) {
        cases.push_back({"keyed", each.name, each.type, each.make});
    }
    for (const KeyedCase& each : changing_cases) {
        cases.push_back({"changing", each.name, each.type, each.make});
    }
    const auto add = [&](const char* name, auto make) {
        cases.push_back(
            {"formula", name, OutputType::float64, [make](void* out, std::optional<Isa> isa) {
                 make(std::span(static_cast<double*>(out), 3 * golden_triples), isa);
             }});
    };
    for (u32 op = 0; op < operation_count; ++op) {
        add(operation_list[op].name, std::bind_front(make_operation, static_cast<Op>(op)));
    }
    add("samples", make_samples);
    add("estimates", make_estimates);
    for (const u64 size : golden_sizes) {
        cases.push_back({"permutation", std::to_string(size), OutputType::int64,
                         std::bind_front(make_order, size)});
    }
    for (const std::size_t length : golden_lengths) {
        for (const Chances form : {Chances::weights, Chances::logits}) {
            cases.push_back({"categorical", name_of_choices(length, form), OutputType::int64,
                             std::bind_front(make_choices, length, form)});
        }
    }
    return cases;
}

} // namespace lanerng::detail::golden
