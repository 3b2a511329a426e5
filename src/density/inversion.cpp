// Chooses a distribution's table for inversion, and keeps the last few that each thread has made.
#include "processor/float_mode.hpp"
#include "quantiles.hpp"
#include "system/system.hpp"

#include <lanerng/inversion.hpp>
#include <lanerng/variate.hpp>

#include <algorithm>
#include <cstring>
#include <list>

namespace lanerng::detail {
namespace {

/// The place in the catalogue, and then the parameters' bits or a table's serial number.
using TableKey = std::array<u64, 1 + most_parameter_bytes / 8>;

TableKey key_of(Request request) {
    TableKey key{request.index};
    const DistributionInfo& info = all_distributions()[request.index];
    if (!info.arrays.empty()) {
        key[1] = static_cast<const Discrete*>(request.distribution)->serial;
    }
    for (std::size_t k = 0; k < info.parameters.size() && info.parameters[k].replaces == nullptr;
         ++k) {
        std::memcpy(&key[k + 1],
                    static_cast<const char*>(request.distribution) + info.parameters[k].offset, 8);
    }
    return key;
}

struct KeptTable {
    TableKey key;
    OwnedRequest table;
    u64 cells;

    template <class D> static KeptTable of(const TableKey& key, D made) {
        made.detail_origin = distribution_name(static_cast<u32>(key[0]));
        const auto own = std::make_shared<const D>(std::move(made));
        return {key, {Request::of(*own, {}), own}, own->size};
    }
};

template <class... Ds> bool is_among_types(u32 index, TypeList<Ds...> /*list*/) {
    return ((index == Catalogue::index_of<Ds>()) || ...);
}

bool needs_no_table(Request request) {
    return request.is_users() || is_among_types(request.index, AlwaysInverted{}) ||
           request.index == Catalogue::index_of<Normal>() ||
           all_distributions()[request.index].has_vectors ||
           (request.index == Catalogue::index_of<Discrete>() &&
            static_cast<const Discrete*>(request.distribution)->entries == 0);
}

} // namespace

OwnedRequest inverted(Request request) {
    if (request.index == Catalogue::index_of<Pareto>()) {
        const auto own = std::make_shared<const Pareto>(
            by_inversion(*static_cast<const Pareto*>(request.distribution)));
        return {Request::of(*own, request.type), own};
    }
    if (needs_no_table(request)) {
        return {request, nullptr};
    }
    constexpr std::size_t most_kept = 16;
    constexpr u64 most_kept_cells = u64{1} << 23;
    auto& kept = os::per_thread<std::list<KeptTable>>(); // The latest comes first.
    const TableKey key = key_of(request);
    if (const auto found = std::ranges::find(kept, key, &KeptTable::key); found != kept.end()) {
        kept.splice(kept.begin(), kept, found);
    } else {
        const StandardFloatMode mode;
        const OutputType usual = all_distributions()[request.index].usual_type;
        shape_of({request.index, usual, request.distribution},
                 plain_uniforms()); // It checks the parameters.
        kept.push_front(is_real(usual) ? KeptTable::of(key, density::inverse_of_reals(request))
                                       : KeptTable::of(key, density::inverse_of_counts(request)));
        u64 cells = 0;
        std::size_t count = 0;
        kept.remove_if([&](const KeptTable& each) {
            cells += each.cells;
            return ++count > 1 && (count > most_kept || cells > most_kept_cells);
        });
    }
    OwnedRequest table = kept.front().table;
    table.request.type = request.type;
    return table;
}

OwnedRequest rising(Request request) {
    const Shape shape = shape_of(request, plain_uniforms());
    return shape.takes == 1 && !shape.rejects && shape.is_rising ? OwnedRequest{request, nullptr}
                                                                 : inverted(request);
}

Coordinates::Coordinates(const std::vector<Variate>& variates, const char* subject,
                         bool must_rise) {
    for (const Variate& variate : variates) {
        const OwnedRequest& given = Access::own_state(variate);
        const bool keeps_aliases =
            !must_rise && given.request.index == Catalogue::index_of<Discrete>();
        const OwnedRequest made = keeps_aliases ? given : rising(given.request);
        const Shape shape = shape_of(made.request, plain_uniforms());
        if (shape.takes != 1 || shape.rejects || shape.kind == Kind::coupled) {
            throw std::invalid_argument(
                subject + (": variate " + std::to_string(list.size())) + " (" +
                distribution_name(made.request.index) +
                ") must take exactly one draw, as the distributions made by inversion do");
        }
        list.push_back(made.owner ? made : given);
        size += larger<u64>(shape.length, 1);
    }
}

RuntimeDistribution RuntimeDistribution::by_inversion() const {
    const OwnedRequest made = inverted(request(info_->usual_type));
    return made.owner ? RuntimeDistribution(made) : *this;
}

} // namespace lanerng::detail
