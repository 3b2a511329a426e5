// Engines and distributions by name, for the command, Python and other languages' interfaces.
#pragma once

#include <lanerng/detail/sequence/request.hpp>
#include <lanerng/distributions/detail/table.hpp>

#include <functional>
#include <span>
#include <variant>

namespace lanerng::detail {

struct EngineInfo {
    const char* name;
    AnyEngine unseeded;
    std::size_t word_count;
    std::size_t optional_words; ///< See EngineTraits for this and the next two.
    const char* parameter;
    u64 mirrors_after;
    AnyEngine (*from_seed)(u64 seed);
    AnyEngine (*from_r_seed)(i32 seed); ///< Null if R does not have the engine.
    AnyEngine (*read_words)(const u64* words);
    void (*write_words)(const AnyEngine& engine, u64* words);

    /// For a seed of more than 64 bits: from_seed(seed), and then a jump of up to 2^128 draws, if
    /// the engine has that many.
    [[nodiscard]] AnyEngine from_long_seed(u64 seed, u64 jump_low, u64 jump_high) const;

    /// Throws std::invalid_argument for invalid words, or the wrong number of them.
    [[nodiscard]] AnyEngine from_words(std::span<const u64> words) const;
};

/// In the order of their kinds.
std::span<const EngineInfo> all_engines();
const EngineInfo& info_of(EngineKind kind);
inline const EngineInfo& default_engine() { return info_of(kind_of<DefaultEngine>); }
std::vector<std::string> engine_names();

/// Throws std::invalid_argument, listing the names.
const EngineInfo& engine_named(std::string_view name);

std::vector<u64> words_of(const AnyEngine& engine);

/// A member of a distribution, or another way to give one.
struct ParameterInfo {
    enum class Type { real, integer, choice };

    const char* name;
    const char* help;
    Type type = Type::real;
    bool is_required = false;
    std::size_t offset = 0;
    std::variant<double, i64> usual{};
    std::vector<std::string> choices{}; ///< Numbered from 1; 0 leaves the choice to the library.

    /// For an alternative such as a rate: the parameter that it stands for, and how it sets that.
    const char* replaces = nullptr;
    std::function<void(void* distribution, double value)> apply{};
};

/// A distribution has either parameters or arrays.
struct DistributionInfo {
    const char* name;
    const char* summary;
    u32 index;
    OutputType usual_type;
    bool has_vectors;
    std::vector<ParameterInfo> parameters{}; ///< The members in order, and then any alternatives.
    alignas(8) unsigned char defaults[most_parameter_bytes]{};
    std::vector<const char*> arrays{};
    std::shared_ptr<const void> (*make)(const Arrays& arrays) = nullptr;
    /// Whether the other languages give it a "method" of their own, whose one choice is
    /// "inversion".
    bool may_be_inverted = false;
    // A bit for each member of that kind.
    unsigned reals = 0;
    unsigned integers = 0;
};

/// How people think of one of a distribution's arrays, which the library takes as a flat list: 0
/// for a single number, 1 for a list, and 2 for a matrix.
inline int rank_of_array(std::string_view name) {
    return name == "trials" || name == "sample" || name == "interpolation" ? 0
           : name == "covariance"                                          ? 2
                                                                           : 1;
}

/// In the catalogue's order.
std::span<const DistributionInfo> all_distributions();

/// Null if there is none of that name.
const DistributionInfo* find_distribution(const char* name);
inline const DistributionInfo* find_distribution(const std::string& name) {
    return name.find('\0') == std::string::npos ? find_distribution(name.c_str()) : nullptr;
}

/// A distribution whose type is chosen at run time. Its parameters are checked when it is used.
class RuntimeDistribution {
public:
    /// With its default parameters. Throws std::invalid_argument if it needs arrays.
    explicit RuntimeDistribution(const DistributionInfo& info);

    /// Arrays left out at the end are empty. Throws std::invalid_argument for bad ones.
    RuntimeDistribution(const DistributionInfo& info, Arrays arrays);

    /// For a distribution that is made from arrays.
    explicit RuntimeDistribution(const OwnedRequest& table)
        : info_(&all_distributions()[table.request.index]), table_(table.owner) {}
    template <std::derived_from<TableView> D> static RuntimeDistribution of(D table) {
        const auto own = std::make_shared<const D>(std::move(table));
        return RuntimeDistribution({Request::of(*own, {}), own});
    }

    template <Distribution D>
    requires(!std::derived_from<D, TableView>) static RuntimeDistribution of(const D& d) {
        RuntimeDistribution made(all_distributions()[Catalogue::index_of<D>()]);
        __builtin_memcpy(made.members_, &d, sizeof d);
        return made;
    }

    /// As lanerng::by_inversion, but a Normal keeps its own method.
    [[nodiscard]] RuntimeDistribution by_inversion() const;

    /// These throw std::invalid_argument for a fraction where an integer is due, or a bad
    /// alternative.
    void set(const ParameterInfo& parameter, double value);
    void set(const ParameterInfo& parameter, i64 value);

    [[nodiscard]] const DistributionInfo& info() const { return *info_; }
    /// The number of its members, and one of them as a ParameterBlock holds it.
    [[nodiscard]] std::size_t columns() const;
    [[nodiscard]] double column(std::size_t k) const;

    /// It points into this object.
    [[nodiscard]] Request request(OutputType type) const {
        return {info_->index, type, table_ ? table_.get() : members_};
    }

private:
    const DistributionInfo* info_;
    alignas(8) unsigned char members_[most_parameter_bytes]{};
    std::shared_ptr<const void> table_;
};

} // namespace lanerng::detail
