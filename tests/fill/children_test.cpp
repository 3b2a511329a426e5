// Seeds, and the rule that nobody gets the same numbers twice by accident.
#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <deque>
#include <numeric>
#include <set>

namespace {

using namespace lanerng;
using test::seeded;
using test::values;

TEST(Defaults, ASeedAloneGivesXoshiro32) {
    Generator rng{42};
    static_assert(std::same_as<decltype(rng), Generator<Halved<Xoshiro256x8>>>);
    EXPECT_EQ(rng(), 0xd0764d4f4476689fU); // Java's Xoshiro256PlusPlus, seeded by SplitMix64.
    EXPECT_TRUE(Generator<Lehmer>{7} == seeded<Lehmer>(7));
}

TEST(Defaults, WithNoSeedEachGeneratorHasItsOwn) {
    std::set<std::uint64_t> firsts{Generator()()};
    for (auto& rng : std::vector<Generator<>>(3)) {
        firsts.insert(rng());
    }
    EXPECT_EQ(firsts.size(), 4);
}

template <class E> struct Children : testing::Test { Generator<E> rng = seeded<E>(1); };
TYPED_TEST_SUITE(Children, test::Engines, );

TYPED_TEST(Children, AGeneratorIsAStandardBitGeneratorOfWholeDraws) {
    using G = Generator<TypeParam>;
    static_assert(std::uniform_random_bit_generator<G>);
    static_assert(!std::invocable<decltype(this->rng.engine())&>);
    G bulk = this->rng;
    G skipped = this->rng;
    auto bare = detail::WholeDraws<TypeParam>::from_seed(1);
    std::vector<typename G::result_type> words(3000);
    bulk.generate_random(words);
    for (const auto word : words) {
        ASSERT_EQ(word, bare());
        ASSERT_EQ(word, this->rng());
    }
    skipped.discard(words.size());
    EXPECT_TRUE(bulk == this->rng && skipped == this->rng);

    std::set<std::vector<int>> orders;
    for (int i = 0; i < 3; ++i) {
        std::vector<int> order(20);
        std::iota(order.begin(), order.end(), 0);
        std::shuffle(order.begin(), order.end(), this->rng);
        orders.insert(order);
    }
    EXPECT_EQ(orders.size(), 3);
    G two = this->rng.stream(1).segment(0, 2);
    EXPECT_EXHAUSTED(two.generate_random(words), "only 2 left");
    EXPECT_EQ(two.remaining(), 2);
}

TYPED_TEST(Children, WorkersThatSkipAheadShareNothing) {
    const std::vector<double> whole = values(this->rng, Uniform{}, 300);
    this->rng.discard(200);
    EXPECT_EQ(values(this->rng, Uniform{}, 100), std::vector(whole.begin() + 200, whole.end()));
}

TYPED_TEST(Children, AParentAndItsFirstChildCannotBothDraw) {
    auto twin = this->rng;
    const auto child = this->rng.stream(0);
    EXPECT_EXHAUSTED(this->rng.draw(Normal{}), "stream(0) and stream(1)");
    EXPECT_EXHAUSTED(this->rng.fill(test::scratch<float>(9), Gamma{2}), "handed out");
    EXPECT_EXHAUSTED(this->rng(), "handed out");
    EXPECT_EXHAUSTED(this->rng.shuffle(test::scratch<int>(9)), "handed out");
    EXPECT_EXHAUSTED(decltype(twin)::load(this->rng.save()).draw(Normal{}), "handed out");
    EXPECT_TRUE(this->rng.stream(0) == child);

    EXPECT_EQ(twin.draw(Normal{}), values(child, Normal{}, 1)[0]); // A copy made first may.
    const std::string before = twin.save();
    EXPECT_REFUSED(twin.stream(0), "what this generator has drawn");
    EXPECT_REFUSED(twin.substreams(0, 3), "what this generator has drawn");
    EXPECT_EQ(twin.save(), before);
}

TYPED_TEST(Children, OfDifferentKindsMustNotOverlap) {
    static_cast<void>(this->rng.substream(3));
    EXPECT_REFUSED(this->rng.stream(0), "the substreams that");
    static_cast<void>(this->rng.stream(1));
    for (const std::uint64_t k : {0, 1, 2}) {
        static_cast<void>(this->rng.segment(k, 1000));
    }
    EXPECT_REFUSED(this->rng.segment(3, 500), "segments of another length");
    static_cast<void>(this->rng.segment(6, 500));
}

TYPED_TEST(Children, AParentDrawsUpToAChildAndMaySkipIt) {
    const std::vector<double> whole = values(this->rng, Uniform{}, 201);
    const auto child = this->rng.segment(1, 100);
    EXPECT_EQ(this->rng.remaining(), 100);
    EXPECT_EXHAUSTED(this->rng.fill(test::scratch<double>(101), Uniform{}), "handed out");
    this->rng.fill(test::scratch<double>(100), Uniform{});
    this->rng.discard(100);
    EXPECT_EQ(this->rng.draw(Uniform{}), whole[200]);
    EXPECT_TRUE(this->rng.segment(1, 100) == child);
}

TEST(Children, ThatACallbackTakesAreKeptOrRefused) {
    Generator rng{1};
    const auto taking = [&](std::uint64_t index) {
        return inverse_transform([&rng, index](double u) {
            return u + static_cast<double>(rng.segment(index, 100).remaining());
        });
    };
    rng.fill(test::scratch<double>(10), taking(1));
    EXPECT_EQ(rng.remaining(), 90);
    const Generator before = rng = Generator{1};
    EXPECT_REFUSED(rng.fill(test::scratch<double>(10), taking(0)), "take a child that overlaps");
    EXPECT_TRUE(rng == before);
}

TEST(Children, AGeneratorThatABufferedOwnsDrawsNoMore) {
    Generator rng{1};
    const Buffered gap{std::move(rng), Exponential{}};
    // NOLINTNEXTLINE(bugprone-use-after-move)
    Buffered service{Generator<>::load(rng.save()), Exponential{}};
    EXPECT_EXHAUSTED(service(), "given to a Buffered");
}

TEST(Children, AreSavedInVersion3) {
    const Generator rng{Lehmer::from_state(1)};
    static_cast<void>(rng.segment(2, 10));
    static_cast<void>(rng.stream(1));
    // The checksum is Python's zlib.crc32.
    const std::string text =
        "lanerng-state 3 engine=lehmer origin=1,48271 level=root extent=2147483646 drawn=0 "
        "state=1,48271 pair=none children=segments length=10 from=20 to=30 children=streams "
        "length=8367782 from=8367782 to=16735564 crc=cd6b7158";
    EXPECT_EQ(rng.save(), text);
    EXPECT_EQ(Generator<Lehmer>::load(text).remaining(), 20);
}

/// A random tree of generators on Lehmer, whose draws are all different within its period, or on an
/// engine whose 52 bits make a chance repeat too rare to meet.
template <class E> class RandomTree {
public:
    explicit RandomTree(std::uint64_t seed) : chance_(seed), nodes_{{seeded<E>(seed), {}}} {}

    /// False if the step was refused.
    bool step() {
        Node& node = nodes_[chance_.below(2) == 0 ? 0 : chance_.below(nodes_.size())];
        const std::string before = node.rng.save();
        try {
            act(node);
            return true;
        } catch (const std::exception&) {
            EXPECT_EQ(node.rng.save(), before);
            return false;
        }
    }

    [[nodiscard]] std::size_t drawn() const { return seen_.size(); }

private:
    struct Node {
        Generator<E> rng;
        std::set<std::pair<std::uint64_t, std::uint64_t>> asked;
    };

    void act(Node& node) {
        const std::uint64_t index = chance_.length(5);
        const std::uint64_t length = 10 * (1 + chance_.below(4));
        switch (chance_.below(9)) {
        case 0:
            return adopt(node, node.rng.stream(index), {0, index});
        case 1:
            return adopt(node, node.rng.substream(index), {1, index});
        case 2:
        case 3:
            return adopt(node, node.rng.segment(index, length), {length, index});
        case 4:
            return node.rng.discard(chance_.length(7));
        case 5:
            node.rng = Generator<E>::load(node.rng.save());
            return;
        case 6:
            return see(node.rng.draw(Uniform{}));
        default:
            std::vector<double> u(chance_.length(5));
            node.rng.fill(u, Uniform{});
            std::ranges::for_each(u, [&](double each) { see(each); });
        }
    }

    /// To ask for the same child again is to ask for the same numbers, so only the first draws.
    void adopt(Node& parent, const Generator<E>& child,
               std::pair<std::uint64_t, std::uint64_t> name) {
        if (parent.asked.insert(name).second) {
            nodes_.push_back({child, {}});
        }
    }

    void see(double u) { EXPECT_TRUE(seen_.insert(u).second) << u << " came twice"; }

    test::Chance chance_;
    std::deque<Node> nodes_;
    std::set<double> seen_;
};

template <class E> void expect_no_draw_twice() {
    std::size_t refused = 0;
    std::size_t drawn = 0;
    for (std::uint64_t seed = 0; seed < 60 && !testing::Test::HasFailure(); ++seed) {
        RandomTree<E> tree(seed);
        for (int i = 0; i < 120; ++i) {
            refused += tree.step() ? 0 : 1;
        }
        drawn += tree.drawn();
    }
    EXPECT_GT(refused, 500);
    EXPECT_GT(drawn, 3000);
}

TEST(Children, NoTreeOfDrawsChildrenSkipsAndLoadsGivesADrawTwice) {
    expect_no_draw_twice<Lehmer>();
    expect_no_draw_twice<Halved<Philox4x32>>();
}

TEST(Children, OfOneKindAreNeverRefusedInAnyOrder) {
    test::Chance chance(3);
    Generator rng = seeded<Philox4x32>(1);
    for (int i = 0; i < 2000; ++i) {
        static_cast<void>(rng.stream(1 + chance.length(12)));
        rng.draw(Normal{});
    }
    EXPECT_GT(rng.remaining(), 0);
}

} // namespace
