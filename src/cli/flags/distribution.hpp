// The catalogue's distributions, chosen by name and set by flags.
#pragma once

#include "command_line.hpp"
#include "table.hpp"

#include <lanerng/detail/registry.hpp>

namespace lanerng::cli {

struct AnyDistribution : detail::RuntimeDistribution {
    TableFile table{};
    std::optional<detail::RuntimeDistribution> inverse{}; ///< With --method inversion.

    /// What makes the values.
    [[nodiscard]] detail::Request sampled(detail::OutputType type) const {
        return inverse ? inverse->request(type) : request(type);
    }

    [[nodiscard]] std::string name() const { return info().name; }
    [[nodiscard]] detail::OutputType usual_type() const { return info().usual_type; }
};

/// Every distribution's flags, each once, hidden from help.
std::vector<Option> distribution_options();

/// For help: each distribution with its flags.
std::string describe_distributions();

/// The help on one distribution, or "" if there is none of that name.
std::string describe_distribution(const std::string& name);

/// For a flag that other programs have, such as --sd: which of the distribution's flags was meant.
/// Otherwise "".
std::string advice_on_flag(const std::string& distribution, const std::string& flag);

std::vector<std::string> distribution_names();

/// Throws std::invalid_argument for an unknown name, or a flag that is another distribution's
/// and not among `shared_flags`, which the command itself reads.
AnyDistribution read_distribution(const std::string& name, const Arguments& arguments,
                                  const std::vector<std::string>& shared_flags = {});

} // namespace lanerng::cli
