// Batches of ids, arrays of parameters, permutations and choices on a back end, against the CPU.
#include "backend.hpp"

#include <lanerng/cuda/detail/packing_body.hpp>

#include <cstring>
#include <numeric>

namespace {

using namespace lanerng;
using namespace lanerng::detail;
using test::Bytes;
using test::failure_of;
using test::Variant;

/// A row of numbers for each member of a distribution, as a ParameterBlock holds them.
using Table = std::vector<std::vector<double>>;

class OnArrays : public test::OnBackend {
protected:
    IdBatch some_ids(std::size_t count) {
        std::vector<u64> ids(count);
        std::ranges::generate(ids, [&] { return chance.word(); });
        return IdBatch::of(Address::of(chance.word(), 3).at(7), ids);
    }

    /// Each value has the parameters of one of the golden cases of that distribution.
    Table table_like(const Variant& variant, std::size_t count) {
        std::vector<const char*> cases;
        for (const Variant& other : test::variants()) {
            if (other.request.index == variant.request.index &&
                other.request.type == variant.request.type &&
                other.engine.kind == variant.engine.kind &&
                (other.name == variant.name || other.name.find("(polar)") == std::string::npos)) {
                cases.push_back(static_cast<const char*>(other.request.distribution));
            }
        }
        const DistributionInfo& info = all_distributions()[variant.request.index];
        Table table(RuntimeDistribution(info).columns());
        for (std::size_t i = 0; i < count; ++i) {
            const char* const own = cases[chance.below(cases.size())];
            for (std::size_t k = 0; k < table.size(); ++k) {
                double cell = 0;
                const bool is_choice = info.parameters[k].type == ParameterInfo::Type::choice;
                std::memcpy(&cell, own + info.parameters[k].offset, is_choice ? 4 : 8);
                table[k].push_back(cell);
            }
        }
        return table;
    }

    /// Both give the same values, or both fail. Returns the device's error.
    template <class Source>
    std::string compare_each(Source& cpu, Source& own, Request request, const Table& table,
                             bool by_inversion = false) {
        const DistributionInfo& info = all_distributions()[request.index];
        const std::unique_ptr<Gpu> gpu = open();
        const std::size_t count = table[0].size();
        EachRequest each{RuntimeDistribution(info), request.type, by_inversion};
        for (std::size_t k = 0; k < table.size(); ++k) {
            const double* const column = uploaded(*gpu, table[k]);
            each.set(k, info.parameters[k].type == ParameterInfo::Type::real
                            ? Numbers::of(column)
                            : Numbers::of(reinterpret_cast<const i64*>(column)));
        }
        Bytes found;
        const std::string error = failure_of([&] {
            found = made_on(*gpu, count * size_of(request.type),
                            [&](void* out) { fill_each_on(*gpu, own, each, out, count); });
        });
        if (error.find("Keyed") != std::string::npos) {
            return error;
        }
        auto fetch = [&](std::size_t first, std::size_t some, ParameterBlock& block) {
            for (std::size_t k = 0; k < table.size(); ++k) {
                std::copy_n(&table[k][first], some, block.column[k]);
            }
        };
        Bytes expected(count * size_of(request.type));
        EXPECT_EQ(error, failure_of([&] {
                      (by_inversion ? invert_each : fill_each)(cpu, request.index, request.type,
                                                               ParameterSource::of(fetch),
                                                               expected.data(), count, {});
                  }));
        EXPECT_TRUE(!error.empty() || found == expected);
        return error;
    }

    static std::vector<Variant> with_parameters(bool is_keyed) {
        std::vector<Variant> some = GetParam() ? test::variants() : variants();
        std::erase_if(some, [&](const Variant& variant) {
            return all_distributions()[variant.request.index].parameters.empty() ||
                   (is_keyed && variant.engine.kind != kind_of<KeyedEngine>);
        });
        return some;
    }
};

INSTANTIATE_TEST_SUITE_P(Host, OnArrays, testing::Values(false));
INSTANTIATE_TEST_SUITE_P(Device, OnArrays, testing::Values(true));

bool stand_alike(const IdBatch& a, const IdBatch& b) {
    return std::equal(a.places.get(), a.places.get() + a.count, b.places.get());
}

TEST_P(OnArrays, ABatchGoesOnFromCallToCallAsOnTheCpu) {
    IdBatch cpu = some_ids(77);
    IdBatch own = cpu;
    for (const Variant& variant : GetParam() ? test::variants() : variants()) {
        if (variant.engine.kind != kind_of<KeyedEngine>) {
            continue;
        }
        const std::unique_ptr<Gpu> gpu = open();
        const std::size_t count = 77 * (1 + chance.below(3));
        Bytes expected(count * variant.value_size());
        fill(cpu, variant.request, expected.data(), count, {});
        ASSERT_TRUE(expected ==
                    made_on(*gpu, expected.size(),
                            [&](void* out) { fill_on(*gpu, own, variant.request, out, count); }))
            << variant.name;
        ASSERT_TRUE(stand_alike(cpu, own)) << variant.name;
    }
}

TEST_P(OnArrays, ABatchTakesParametersOfEveryDistribution) {
    IdBatch cpu = some_ids(50);
    IdBatch own = cpu;
    for (const Variant& variant : with_parameters(true)) {
        SCOPED_TRACE(variant.name);
        ASSERT_EQ(compare_each(cpu, own, variant.request, table_like(variant, 150)), "");
        ASSERT_TRUE(stand_alike(cpu, own));
    }
}

TEST_P(OnArrays, AGeneratorTakesParametersUnlessItsDrawsMayBeRejected) {
    for (const Variant& variant : with_parameters(false)) {
        SCOPED_TRACE(variant.name);
        Piece cpu = variant.root();
        discard(cpu, chance.below(5));
        variant.fill(cpu, chance.below(2));
        Piece own = cpu;
        const std::size_t count = 20 + chance.length(8);
        const std::string error =
            compare_each(cpu, own, variant.request, table_like(variant, count));
        const std::string_view name = all_distributions()[variant.request.index].name;
        const bool may_reject = variant.shape().rejects || name == "integers" ||
                                name == "poisson" || name == "binomial" || name == "hypergeometric";
        EXPECT_EQ(error.empty(), !may_reject) << error;
        ASSERT_TRUE(own == cpu);
    }
}

TEST_P(OnArrays, InversionHasTheCpusValuesAndRefusals) {
    for (const Variant& variant : with_parameters(true)) {
        SCOPED_TRACE(variant.name);
        Table table = table_like(variant, 60);
        if (variant.request.index == Catalogue::index_of<Normal>()) {
            std::ranges::fill(table[2], 0);
        }
        Piece cpu = Piece::root(all_engines()[chance.below(all_engines().size())].unseeded);
        Piece own = cpu;
        compare_each(cpu, own, variant.request, table, true);
        ASSERT_TRUE(own == cpu);
        IdBatch ids = some_ids(20);
        IdBatch same = ids;
        compare_each(ids, same, variant.request, table, true);
    }
}

TEST_P(OnArrays, PairsAndCostsThatChangeKeepTheirPlaces) {
    const auto whole = [](auto x) { return bit_cast<double>(static_cast<i64>(x)); };
    for (const EngineInfo& engine : all_engines()) {
        Piece cpu = Piece::root(engine.from_seed(5));
        Piece own = cpu;
        for (int call = 0; call < 6; ++call) {
            Table normals(3);
            Table chances(2);
            for (std::size_t i = 0, count = 1 + chance.length(10); i < count; ++i) {
                const bool is_paired = call % 2 == 0 || chance.below(3) != 0;
                normals[0].push_back(static_cast<double>(i));
                normals[1].push_back(2);
                normals[2].push_back(
                    whole(is_paired ? NormalMethod::box_muller : NormalMethod::inversion));
                chances[0].push_back(chance.below(2) == 0 ? 0.3 : 1 - 1e-5);
                chances[1].push_back(whole(1));
            }
            const auto type = call < 3 ? OutputType::float32 : OutputType::float64;
            ASSERT_EQ(compare_each(cpu, own, {Catalogue::index_of<Normal>(), type, {}}, normals),
                      "");
            if (call == 4) {
                const Request counts{Catalogue::index_of<Geometric>(), OutputType::int64, {}};
                ASSERT_EQ(compare_each(cpu, own, counts, chances), "");
            }
            ASSERT_TRUE(own == cpu) << engine.name;
        }
    }
}

TEST_P(OnArrays, AFailureHasTheCpusMessageAndMovesNothing) {
    const Request request{Catalogue::index_of<Exponential>(), OutputType::float64, {}};
    Table table{std::vector<double>(3000, 1)};
    const Piece segment = segment_of(Piece::root(default_engine().unseeded), 0, 2999);
    Piece cpu = segment;
    Piece own = segment;
    EXPECT_THAT(compare_each(cpu, own, request, table), testing::HasSubstr("only 2999 left"));
    table[0][2500] = -2;
    table[0][2900] = NAN;
    EXPECT_THAT(compare_each(cpu, own, request, table), testing::StartsWith("element 2500: expo"));
    EXPECT_TRUE(own == segment);
    IdBatch ids = some_ids(1000);
    IdBatch same = ids;
    EXPECT_THAT(compare_each(ids, same, request, table), testing::StartsWith("element 2500: expo"));
    EXPECT_EQ(same.places, nullptr);

    const std::unique_ptr<Gpu> gpu = open();
    const std::vector<int> signed_ids{4, -9, -2};
    EXPECT_REFUSED(batch_on(*gpu, ids.address, Numbers::of(uploaded(*gpu, signed_ids)), 3),
                   "must not be negative, got -9");
    IdBatch there = batch_on(*gpu, ids.address, Numbers::of(uploaded(*gpu, signed_ids)), 1);
    const Uniform uniform;
    const Request uniforms = Request::of(uniform, OutputType::float64);
    std::vector<double> out((1 << 17) + 1);
    EXPECT_REFUSED(fill(there, uniforms, out.data(), 1, {}), "ids are on GPU 0");
    EXPECT_EXHAUSTED(fill_on(*gpu, there, uniforms, uploaded(*gpu, out), out.size()), "id 4 has");
}

TEST_P(OnArrays, AnInputMayOverlapTheOutput) {
    std::vector<double> cells(4001);
    std::iota(cells.begin(), cells.end(), 0);
    for (const auto& [from, to] : {std::pair{0, 0}, {0, 1}, {1, 0}}) {
        const std::unique_ptr<Gpu> gpu = open();
        double* const memory = uploaded(*gpu, cells);
        EachRequest request{RuntimeDistribution::of(Normal{}), OutputType::float64};
        request.set(0, Numbers::of(memory + from));
        Generator rng{1};
        fill_each_on(*gpu, *Access::state(rng), request, memory + to, 4000);
        std::vector<double> found(4000);
        std::vector<double> expected(4000);
        gpu->read(found.data(), memory + to, 4000 * sizeof(double));
        Generator{1}.fill_each(
            expected, [&, first = from](std::size_t i) { return Normal{cells[first + i]}; });
        EXPECT_TRUE(found == expected);
    }
}

TEST_P(OnArrays, PermutationsAreTheCpus) {
    for (const u64 size : {u64{1}, u64{13}, u64{1000}, (u64{1} << 40) + 1}) {
        const std::unique_ptr<Gpu> gpu = open();
        const Permutation order(size, 3);
        const Bijection& own = Access::own_state(order);
        const std::size_t count = std::min<u64>(size, 500);
        const auto items = made_on<u64>(*gpu, count, [&](u64* out) {
            permute_on(*gpu, own, false, {.first = size - 1, .step = -1}, OutputType::uint64, out,
                       count);
        });
        const Numbers list = Numbers::of(uploaded(*gpu, items));
        const auto places = made_on<i64>(*gpu, count, [&](i64* out) {
            permute_on(*gpu, own, true, {list}, OutputType::int64, out, count);
        });
        for (std::size_t i = 0; i < count; ++i) {
            ASSERT_EQ(items[i], order[size - 1 - i]);
            ASSERT_EQ(places[i], size - 1 - i);
        }
        i64* const bad = uploaded(*gpu, std::vector<i64>{0, -1});
        EXPECT_TRUE(test::fails<std::out_of_range>(
            [&] { permute_on(*gpu, own, false, {Numbers::of(bad)}, OutputType::int64, bad, 2); },
            "index -1 is out of range"));
    }
}

TEST_P(OnArrays, ChoicesAreTheCpus) {
    for (const std::size_t length : {1, 4, 64, 65, 256, 257, 700}) {
        for (const EngineKind engine : {kind_of<Mrg32k3a>, kind_of<DefaultEngine>}) {
            const std::unique_ptr<Gpu> gpu = open();
            const Chances form = chance.below(2) == 0 ? Chances::logits : Chances::weights;
            std::vector<float> rows(90 * length);
            std::ranges::generate(rows,
                                  [&] { return static_cast<float>(1 + chance.below(999)) / 99; });
            const auto compare = [&](auto cpu) {
                auto own = cpu;
                std::vector<int> expected(90);
                std::vector<int> found(90);
                const RowsOnDevice there{Numbers::of(uploaded(*gpu, rows)), length, form};
                const std::string error = failure_of([&] {
                    found = made_on<int>(*gpu, 90, [&](int* out) {
                        choose_in_rows_on(*gpu, own, there, OutputType::int32, out, 90);
                    });
                });
                EXPECT_EQ(error,
                          failure_of([&] { choose_in_rows(cpu, expected, rows, form, {}); }));
                EXPECT_TRUE(!error.empty() || found == expected) << length;
                return error;
            };
            EXPECT_EQ(compare(Piece::root(info_of(engine).unseeded)), "");
            EXPECT_EQ(compare(some_ids(30)), "");
            rows[71 * length - 1] = NAN;
            EXPECT_THAT(compare(some_ids(30)), testing::HasSubstr("row 70 has NaN"));
        }
    }
}

/// Blocks that run one after another always find a total in the tile before theirs.
TEST(Packing, ATileAddsUpCountsBackToTheLastTotal) {
    for (const u32 last_total : {0U, 3U, 67U, 68U, 99U}) {
        struct {
            Packing packing{};
            u32 words[101];
        } memory;
        u32* const words = memory.words;
        std::fill_n(words, 101, Packing::has_count + 5);
        words[last_total] = Packing::has_total + 1000;
        TilePlaces places{};
        places.index = 100;
        places.accepted[0] = places.accepted[17] = places.accepted[Packing::tile - 1] = 1;
        places.place(test::HostBlock{0, 1, 128, false, {}},
                     {101 * Packing::tile, nullptr, 9999, &memory.packing});
        EXPECT_EQ(places.start, 1000 + 5 * (99 - last_total));
        EXPECT_EQ(words[100], Packing::has_total + places.start + 3);
        EXPECT_EQ(memory.packing.accepted, places.start + 3);
    }
}

} // namespace
