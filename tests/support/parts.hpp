// Parts of arrays, cut out of the whole.
#pragma once

#include "variants.hpp"

namespace test {

struct Part {
    std::vector<lanerng::Slice> slices;
    std::size_t whole = 1;
    std::vector<std::size_t> places{0}; ///< Of its values, in the whole.

    explicit Part(Chance& chance) {
        for (std::size_t axes = chance.below(4); axes != 0; --axes) {
            const std::size_t length = chance.below(30) == 0 ? 0 : 1 + chance.below(14);
            const std::size_t begin = chance.below(length / 2 + 1);
            add(chance.below(4) == 0
                    ? lanerng::Slice{length}
                    : lanerng::Slice{length, begin, length - chance.below((length - begin) / 2 + 1),
                                     1 + chance.below(2) * chance.below(4)});
        }
    }
    Part(std::initializer_list<lanerng::Slice> given) {
        for (const lanerng::Slice& slice : given) {
            add(slice);
        }
    }

    [[nodiscard]] Bytes cut(const Bytes& all, std::size_t value_size) const {
        Bytes some;
        for (const std::size_t place : places) {
            some.insert(some.end(), &all[place * value_size],
                        &all[place * value_size] + value_size);
        }
        return some;
    }

private:
    void add(const lanerng::Slice& slice) {
        std::vector<std::size_t> more;
        for (const std::size_t outer : places) {
            for (std::size_t i = slice.begin; i < slice.end; i += slice.step) {
                more.push_back(outer * slice.length + i);
            }
        }
        places = more;
        whole *= slice.length;
        slices.push_back(slice);
    }
};

} // namespace test
