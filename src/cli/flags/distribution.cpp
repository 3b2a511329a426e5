#include "distribution.hpp"

#include "core/names.hpp"
#include "numbers.hpp"

#include <algorithm>
#include <set>

namespace lanerng::cli {
namespace {

using detail::Catalogue;
using detail::Spec;

std::string flag_for(const char* name) { return std::string("--") + name; }

std::string default_of(double value) { return " [" + detail::to_text(value) + "]"; }
std::string default_of(i64 value) { return " [" + std::to_string(value) + "]"; }
std::string default_of(NormalMethod /*value*/) { return ""; }

void parse(const std::string& flag, const std::string& text, double& value) {
    value = parse_real(flag, text);
}
void parse(const std::string& flag, const std::string& text, i64& value) {
    value = parse_integer(flag, text);
}
void parse(const std::string& flag, const std::string& text, NormalMethod& value) {
    value = static_cast<NormalMethod>(1 + choose(flag, text, {"box-muller", "polar", "inversion"}));
}

/// Lists a distribution's flags.
struct Lister {
    std::vector<Option> options;

    void add(const char* name, const std::string& help) {
        options.push_back({flag_for(name), "VALUE", help, ""});
    }
    template <class T> void optional(const char* name, const T& value, const char* help) {
        add(name, help + default_of(value));
    }
    template <class T> void required(const char* name, const T& /*value*/, const char* help) {
        add(name, help + std::string(" [required]"));
    }
    template <class D> void table(const D& distribution) { options = table_options(distribution); }
    template <class Factory>
    void alternative(const char* name, const char* other, Factory /*factory*/, const char* help) {
        add(name, help + (", in place of " + flag_for(other)));
    }
};

template <class D> std::vector<Option> options_of(D distribution) {
    Lister lister;
    Spec<D>::parameters(distribution, lister);
    return lister.options;
}

/// Sets a distribution from the flags that were given.
template <class D> struct Reader {
    const Arguments& arguments;
    D& distribution;
    TableFile& file;

    template <class T> void optional(const char* name, T& value, const char* /*help*/) {
        if (const auto text = arguments.get(flag_for(name))) {
            parse(flag_for(name), *text, value);
        }
    }
    template <class T> void required(const char* name, T& value, const char* help) {
        if (!arguments.has(flag_for(name))) {
            throw std::invalid_argument(std::string(Spec<D>::name) + " needs " + flag_for(name));
        }
        optional(name, value, help);
    }
    void table(D& tabled) { file = read_table_flags(arguments, tabled); }
    void alternative(const char* name, const char* other, D (*factory)(double),
                     const char* /*help*/) {
        arguments.allow_one_of({flag_for(other), flag_for(name)});
        if (const auto text = arguments.get(flag_for(name))) {
            distribution = factory(parse_real(flag_for(name), *text));
        }
    }
};

std::vector<Option> options_named(const std::string& name) {
    std::vector<Option> options;
    Catalogue::for_each([&]<class D>(const D& distribution) {
        if (name == Spec<D>::name) {
            options = options_of(distribution);
        }
    });
    return options;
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
};

void refuse_foreign_flags(const std::string& name, const std::vector<Option>& own,
                          const Arguments& arguments,
                          const std::vector<std::string>& shared_flags) {
    std::vector<std::string> flags(own.size());
    std::ranges::transform(own, flags.begin(), &Option::names);
    for (const Option& option : distribution_options()) {
        if (arguments.has(option.names) && std::ranges::count(flags, option.names) == 0 &&
            std::ranges::count(shared_flags, option.names) == 0) {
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
    Catalogue::for_each([&](const auto& distribution) {
        for (const Option& option : options_of(distribution)) {
            if (seen.insert(option.names).second) {
                all.push_back(option);
            }
        }
    });
    return all;
}

std::string describe_distribution(const std::string& name) {
    std::string text;
    Catalogue::for_each([&]<class D>(const D& /*distribution*/) {
        if (name == Spec<D>::name) {
            text = padded("  " + name, 21) + Spec<D>::summary + "\n";
        }
    });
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
    return text;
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
    Catalogue::for_each([&]<class D>(const D&) { names.emplace_back(Spec<D>::name); });
    return names;
}

AnyDistribution read_distribution(const std::string& name, const Arguments& arguments,
                                  const std::vector<std::string>& shared_flags) {
    const std::size_t index = choose("the distribution", name, distribution_names());
    AnyDistribution chosen{name, {}, static_cast<detail::u32>(index), nullptr};
    Catalogue::for_each([&]<class D>(D distribution) {
        if (Catalogue::index_of<D>() == index) {
            refuse_foreign_flags(name, options_of(distribution), arguments, shared_flags);
            Reader<D> reader{arguments, distribution, chosen.table};
            Spec<D>::parameters(distribution, reader);
            chosen.default_type = detail::output_type_of<typename Spec<D>::Value>;
            chosen.parameters = std::make_shared<const D>(distribution);
        }
    });
    return chosen;
}

} // namespace lanerng::cli
