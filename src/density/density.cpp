// Makes, saves and loads a Density. docs/densities.md describes the format.
#include "cpu/drivers/attempts.hpp"
#include "model.hpp"
#include "processor/float_mode.hpp"
#include "quantiles.hpp"
#include "text/record.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace lanerng {
namespace detail {
namespace {

constexpr std::string_view density_record = "lanerng-density";
constexpr unsigned density_version = 1;
constexpr const char* form_names[] = {"polynomial", "straight"};
constexpr const char* half_names[] = {"lower", "upper"};

void check_points(const std::vector<double>& x, const std::vector<double>& y) {
    if (x.size() != y.size() || x.size() < 2 || x.size() > most_table_rows) {
        density::refuse_density("it needs 2 to 4194304 places, and a height for each, got " +
                                std::to_string(x.size()) + " and " + std::to_string(y.size()));
    }
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (!is_finite(x[i] - x[0]) || (i != 0 && x[i] < x[i - 1])) {
            density::refuse_density("place " + std::to_string(i) +
                                    " must be finite, and at least the one before, got " +
                                    to_text(x[i]));
        }
        if (!(y[i] >= 0 && is_finite(y[i]))) {
            density::refuse_density("height " + std::to_string(i) +
                                    " must be finite and not negative, got " + to_text(y[i]));
        }
    }
}

bool has_valid_pieces(const std::vector<double>& cells) {
    bool is_valid = !cells.empty() && cells.size() % pieces::real_cells == 0 &&
                    std::ranges::all_of(cells, is_finite<double>);
    for (std::size_t i = 0; is_valid && i < cells.size(); i += pieces::real_cells) {
        is_valid = cells[i] >= (i == 0 ? 0 : cells[i - pieces::real_cells]) && cells[i] <= 0.5 &&
                   cells[i + 1] > 0;
    }
    return is_valid;
}

const double* table_cells(const Density& density) {
    if (density.size == 0) {
        density::refuse_density("it has no table yet");
    }
    return density.cells;
}

} // namespace

std::vector<double> Quantiles::table() const {
    const std::size_t stride = cells_in_piece();
    const std::size_t counts[] = {halves[0].size() / stride, halves[1].size() / stride};
    const auto bits = std::clamp<u64>(std::bit_width(larger(counts[0], counts[1])), 8, 15) - 3;
    const u64 shift = 52 - bits;
    const u64 first_key = bit_cast<u64>(pieces::least_guided) >> shift;
    const u64 keys = (bit_cast<u64>(0.5) >> shift) - first_key + 1;

    std::vector<double> cells(pieces::head_cells);
    cells.reserve(cells.size() + halves[0].size() + halves[1].size() + 4 * keys);
    cells[pieces::form] = bit_cast<double>(u64{form});
    cells[pieces::key_shift] = bit_cast<double>(shift);
    cells[pieces::least] = least;
    cells[pieces::most] = most;
    cells[pieces::error] = error;
    std::ranges::copy(extra, cells.begin() + pieces::extra);
    if (form == pieces::even) {
        return cells;
    }
    for (const std::vector<double>& half : halves) {
        cells.insert(cells.end(), half.begin(), half.end());
    }
    for (std::size_t side = 0, row = pieces::head_cells / stride; side < 2; row += counts[side++]) {
        cells[pieces::lower_count + side] = static_cast<double>(counts[side]);

        cells[pieces::lower_guide + side] = bit_cast<double>(cells.size() / 2 - first_key);
        std::size_t piece = 0;
        const auto add_last_that_starts_by = [&](u64 v) {
            while (piece + 1 < counts[side] &&
                   halves[side][(piece + 1) * stride] <= bit_cast<double>(v)) {
                ++piece;
            }
            cells.push_back(static_cast<double>(row + piece));
        };
        for (u64 key = first_key; key < first_key + keys; ++key) {
            add_last_that_starts_by(key == first_key ? 0 : key << shift);
            add_last_that_starts_by(((key + 1) << shift) - 1);
        }
    }
    return cells;
}

} // namespace detail

Density::Density(const detail::Quantiles& quantiles) {
    least = detail::bit_cast<detail::u64>(quantiles.least);
    most = detail::bit_cast<detail::u64>(quantiles.most);
    own(quantiles.table());
}

Density Density::from_function(const detail::DensityFunction& pdf, double low, double high,
                               const std::vector<double>& breaks, DensityOptions options,
                               double shift, double scale) {
    using namespace detail;
    const StandardFloatMode mode;
    const density::Model model = density::model_of(pdf, low, high, breaks, options);
    Quantiles quantiles = density::fit_quantiles(model.panels, model.audited_error);
    quantiles.move(shift, scale);
    return Density(quantiles);
}

Density Density::from_points(const std::vector<double>& x, const std::vector<double>& y) {
    using namespace detail;
    const StandardFloatMode mode;
    check_points(x, y);
    const double highest = std::ranges::max(y);
    std::vector<double> masses(x.size() - 1);
    density::Sum total;
    for (std::size_t i = 0; i < masses.size(); ++i) {
        masses[i] = (x[i + 1] - x[i]) / (x.back() - x[0]) * (y[i] / highest + y[i + 1] / highest);
        total.add(masses[i]);
    }
    if (!(total.value() > 0x1p-900)) {
        density::refuse_density("there must be some area under its points");
    }
    Quantiles quantiles{.form = pieces::straight, .error = 0x1p-50}; // The formula is exact.
    for (const bool is_upper : {false, true}) {
        std::vector<double>& cells = quantiles.halves[is_upper ? 1 : 0];
        density::Sum before;
        for (std::size_t k = 0; before.value() <= total.value() / 2; ++k) {
            const std::size_t from = is_upper ? masses.size() - k : k;
            const std::size_t to = is_upper ? from - 1 : from + 1;
            const double mass = masses[smaller(from, to)];
            if (mass > 0x1p-80 * total.value()) {
                const double p = y[from] / highest / (y[from] / highest + y[to] / highest);
                cells.insert(cells.end(), {before.value() / total.value(), total.value() / mass,
                                           x[from], x[to] - x[from], p, 1 - 2 * p, 0, 0});
                before.add(mass);
            }
        }
        (is_upper ? quantiles.most : quantiles.least) = cells[2];
    }
    return Density(quantiles);
}

double Density::quantile(double u) const {
    quantile({&u, 1}, {&u, 1});
    return u;
}

void Density::quantile(std::span<const double> u, std::span<double> x) const {
    using namespace detail;
    const StandardFloatMode mode;
    const Plan plan =
        kernels_for(Isa::automatic).plan(Request::of(*this, OutputType::float64), plain_uniforms());
    if (u.size() != x.size()) {
        throw_bad_word("quantile: the size of x", "that of u", x.size());
    }
    const auto bad = std::ranges::find_if(u, [](double each) { return !(each >= 0 && each <= 1); });
    if (bad != u.end()) {
        throw_fault("quantile", fault("u", "in [0, 1]", *bad));
    }
    const double margin = pieces::form_of(cells) == pieces::straight ? 0 : 0x1p-53;
    if (u.data() != x.data() && !u.empty()) {
        std::memmove(x.data(), u.data(), u.size_bytes());
    }
    Tile tile;
    for (std::size_t done = 0; done < x.size(); done += tile_size) {
        const std::span part = x.subspan(done, smaller(tile_size, x.size() - done));
        std::ranges::transform(part, tile.as<double>(), [margin](double each) {
            return std::clamp(each, margin, 1 - margin);
        });
        pad(tile.as<double>() + part.size(), pack_multiple);
        plan.run_in_place(tile.bytes, part.size());
        std::copy_n(tile.as<double>(), part.size(), part.begin());
    }
}

double Density::error() const { return detail::table_cells(*this)[detail::pieces::error]; }

std::string Density::save() const {
    using namespace detail;
    const auto words_at = [&](std::size_t first, std::size_t count) {
        std::vector<u64> words(count);
        std::transform(cells + first, cells + first + count, words.begin(), bit_cast<u64, double>);
        return words;
    };
    RecordWriter record(density_record, density_version);
    record.add("form", form_names[pieces::form_of(table_cells(*this))]);
    record.add("range", words_at(pieces::least, 2));
    record.add("error", words_at(pieces::error, 1));
    for (std::size_t side = 0, first = pieces::head_cells; side < 2; ++side) {
        const auto count =
            static_cast<std::size_t>(cells[pieces::lower_count + side]) * pieces::real_cells;
        record.add(half_names[side], words_at(first, count));
        first += count;
    }
    return record.finish();
}

Density Density::load(std::string_view text) {
    using namespace detail;
    const StandardFloatMode mode;
    RecordReader record(text, density_record, density_version, "saved density",
                        std::size_t{1} << 30);
    const auto reals = [&](const char* key) {
        const std::vector<u64> words = record.words(key);
        std::vector<double> values(words.size());
        std::ranges::transform(words, values.begin(), bit_cast<double, u64>);
        return values;
    };
    Quantiles quantiles{record.choice<pieces::Form>("form", form_names)};
    const std::vector<double> range = reals("range");
    const std::vector<double> error = reals("error");
    quantiles.halves = {reals(half_names[0]), reals(half_names[1])};
    record.finish();
    if (range.size() != 2 || !(range[0] <= range[1]) ||
        !std::ranges::all_of(range, is_finite<double>) || error.size() != 1 || !(error[0] >= 0) ||
        !std::ranges::all_of(quantiles.halves, has_valid_pieces)) {
        record.fail("its pieces are not those of any density");
    }
    quantiles.least = range[0];
    quantiles.most = range[1];
    quantiles.error = error[0];
    return Density(quantiles);
}

} // namespace lanerng
