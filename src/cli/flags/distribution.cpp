#include "distribution.hpp"

#include "distributions/names.hpp"
#include "numbers.hpp"
#include "text/text.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

namespace lanerng::cli {
namespace {

using detail::DistributionInfo;
using detail::ParameterInfo;

std::string flag_for(std::string_view name) { return "--" + std::string(name); }

/// What follows a parameter's help.
std::string note_on(const ParameterInfo& parameter) {
    if (parameter.replaces != nullptr) {
        return ", in place of " + flag_for(parameter.replaces);
    }
    if (parameter.is_required || parameter.type == ParameterInfo::Type::choice) {
        return parameter.is_required ? " [required]" : "";
    }
    const double* const real = std::get_if<double>(&parameter.usual);
    return " [" +
           (real != nullptr ? detail::to_text(*real)
                            : std::to_string(std::get<i64>(parameter.usual))) +
           "]";
}

std::vector<Option> options_named(const std::string& name) {
    const DistributionInfo* const info = detail::find_distribution(name);
    if (info != nullptr && info->has_vectors) {
        std::vector<Option> options(info->arrays.size());
        std::ranges::transform(info->arrays, options.begin(), [](std::string_view array) {
            constexpr const char* by_rank[] = {"A whole number",
                                               "Numbers between commas, one for each coordinate",
                                               "Numbers between commas, row after row"};
            const char* const help = by_rank[detail::rank_of_array(array)];
            return Option{flag_for(array), "VALUE", help + std::string(" [required]"), ""};
        });
        return options;
    }
    if (info == nullptr || !info->arrays.empty()) {
        return table_options(name);
    }
    std::vector<Option> options;
    options.reserve(info->parameters.size());
    for (const ParameterInfo& parameter : info->parameters) {
        options.push_back(
            {flag_for(parameter.name), "VALUE", parameter.help + note_on(parameter), ""});
    }
    return options;
}

void read_parameter(const Arguments& arguments, const ParameterInfo& parameter,
                    detail::RuntimeDistribution& distribution) {
    const std::string flag = flag_for(parameter.name);
    const auto text = arguments.get(flag);
    if (!text) {
        if (parameter.is_required) {
            throw std::invalid_argument(distribution.info().name + (" needs " + flag));
        }
        return;
    }
    if (parameter.replaces != nullptr) {
        arguments.allow_one_of({flag_for(parameter.replaces), flag});
    }
    if (parameter.type == ParameterInfo::Type::real) {
        distribution.set(parameter, parse_real(flag, *text));
    } else if (parameter.type == ParameterInfo::Type::integer) {
        distribution.set(parameter, parse_integer(flag, *text));
    } else {
        distribution.set(parameter, static_cast<i64>(1 + choose(flag, *text, parameter.choices)));
    }
}

detail::Arrays read_lists(const DistributionInfo& info, const Arguments& arguments) {
    detail::Arrays arrays;
    for (const char* array : info.arrays) {
        const auto text = arguments.get(flag_for(array));
        if (!text) {
            throw std::invalid_argument(info.name + (" needs " + flag_for(array)));
        }
        std::vector<double>& numbers = arrays.emplace_back();
        for (const std::string_view item : detail::split_list(*text)) {
            numbers.push_back(parse_real(flag_for(array), item));
        }
    }
    return arrays;
}

AnyDistribution read_parameters(const DistributionInfo& info, const Arguments& arguments) {
    if (info.has_vectors) {
        return {{info, read_lists(info, arguments)}};
    }
    if (!info.arrays.empty()) {
        TableFile file;
        const detail::RuntimeDistribution table = read_table_flags(info, arguments, file);
        return {table, std::move(file)};
    }
    detail::RuntimeDistribution distribution(info);
    for (const ParameterInfo& parameter : info.parameters) {
        read_parameter(arguments, parameter, distribution);
    }
    return {distribution};
}

/// What NumPy, R and textbooks call a parameter, and our flags for it, of which a distribution has
/// the first that applies. Parameters that differ by more than their name are left out.
struct Synonyms {
    std::vector<std::string> theirs;
    std::vector<std::string> ours;
};

const Synonyms synonyms[] = {
    {{"--sd", "--sigma", "--std", "--stdev", "--sdlog", "--scale"}, {"--stddev"}},
    {{"--sigma"}, {"--scale"}},
    {{"--lambda", "--lam"}, {"--rate", "--mean"}},
    {{"--mu", "--loc", "--location", "--meanlog"}, {"--location", "--mean"}},
    {{"--min", "--lower"}, {"--low"}},
    {{"--max", "--upper"}, {"--high"}},
    {{"--prob"}, {"--p"}},
    {{"--size", "--n"}, {"--trials", "--successes"}},
    {{"--alpha", "--shape1"}, {"--a", "--shape"}},
    {{"--shape2"}, {"--b"}},
    {{"--dof", "--nu"}, {"--df"}},
    {{"--dfnum"}, {"--df1"}},
    {{"--dfden"}, {"--df2"}},
    {{"--nonc", "--ncp"}, {"--noncentrality"}},
    {{"--cov"}, {"--covariance"}},
    {{"--p", "--pvals"}, {"--weights"}},
};

void refuse_foreign_flags(const std::string& name, const std::vector<Option>& own,
                          const Arguments& arguments,
                          const std::vector<std::string>& shared_flags) {
    std::vector<std::string> flags(own.size());
    std::ranges::transform(own, flags.begin(), &Option::names);
    for (const Option& option : distribution_options()) {
        if (arguments.has(option.names) && std::ranges::count(flags, option.names) == 0 &&
            std::ranges::count(shared_flags, option.names) == 0 &&
            !(option.names == "--method" && detail::find_distribution(name)->may_be_inverted)) {
            const std::string advice = advice_on_flag(name, option.names);
            throw std::invalid_argument(
                name + " takes " + (flags.empty() ? "no flags" : list_of(flags, "and")) + ", not " +
                option.names + (advice.empty() ? "" : "; " + advice));
        }
    }
}

} // namespace

std::vector<Option> distribution_options() {
    std::vector<Option> all;
    std::set<std::string> seen;
    for (const std::string& name : distribution_names()) {
        for (const Option& option : options_named(name)) {
            if (seen.insert(option.names).second) {
                all.push_back(option);
            }
        }
    }
    return all;
}

std::string describe_distribution(const std::string& name) {
    if (std::ranges::count(distribution_names(), name) == 0) {
        return "";
    }
    std::string text =
        padded("  " + name + " ", 21) + detail::find_distribution(name)->summary + "\n";
    for (const Option& option : options_named(name)) {
        text += padded("    " + option.names, 23) + option.help + "\n";
    }
    return text;
}

std::string describe_distributions() {
    std::string text = "Distributions and their flags:\n";
    for (const std::string& name : distribution_names()) {
        text += describe_distribution(name);
    }
    return text + "With --method inversion, any single number is a rising function of one draw.\n";
}

std::string advice_on_flag(const std::string& distribution, const std::string& flag) {
    const std::vector<Option> own = options_named(distribution);
    for (const auto& [theirs, ours] : synonyms) {
        const auto meant = std::ranges::find_first_of(ours, own, {}, {}, &Option::names);
        if (std::ranges::count(theirs, flag) != 0 && meant != ours.end()) {
            return "did you mean " + *meant + "?";
        }
    }
    return "";
}

std::vector<std::string> distribution_names() {
    std::vector<std::string> names;
    for (const DistributionInfo& info : detail::all_distributions()) {
        names.emplace_back(info.name);
    }
    return names;
}

AnyDistribution read_distribution(const std::string& name, const Arguments& arguments,
                                  const std::vector<std::string>& shared_flags) {
    choose("the distribution", name, distribution_names());
    const DistributionInfo& info = *detail::find_distribution(name);
    refuse_foreign_flags(name, options_named(name), arguments, shared_flags);
    AnyDistribution distribution = read_parameters(info, arguments);
    if (const auto method = arguments.get("--method"); method && info.may_be_inverted) {
        choose("--method", *method, {"inversion"});
        distribution.inverse = distribution.by_inversion();
    }
    return distribution;
}

} // namespace lanerng::cli
