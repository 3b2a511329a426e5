#include "sobol_walker.hpp"

#include <algorithm>

namespace lanerng::detail {

SobolWalker::SobolWalker(const Kernels& kernels, const SobolDraws& draws)
    : kernels_(kernels), draws_(draws), words_(draws.view.width()), held_(words_.size()) {}

void SobolWalker::seek(u64 index) {
    if (index == index_) {
        return;
    }
    const std::size_t width = words_.size();
    index_ = index;
    row_ = draws_.row + (draws_.place + index) / width;
    std::copy_n(draws_.view.line(0), width, words_.begin());
    for (u64 gray = row_ ^ (row_ >> 1); gray != 0; gray &= gray - 1) {
        const double* const line = draws_.view.line(1 + __builtin_ctzll(gray));
        for (std::size_t k = 0; k < width; ++k) {
            words_[k] = bit_cast<double>(bit_cast<u64>(words_[k]) ^ bit_cast<u64>(line[k]));
        }
    }
    left_ = (width - (draws_.place + index) % width) % width;
    if (left_ != 0) {
        make_rows(1, held_.data());
    }
}

TileSource SobolWalker::source(Input input) {
    static constexpr TileKernel doubles{[](void* self, void* tile, std::size_t count) {
        static_cast<SobolWalker*>(self)->fill(static_cast<double*>(tile), count);
    }};
    static constexpr TileKernel floats{[](void* self, void* tile, std::size_t count) {
        Tile wide;
        doubles.fill(self, wide.bytes, count);
        std::fill_n(wide.as<double>() + count, -count % pack_multiple, 0.5);
        static_cast<SobolWalker*>(self)->kernels_.narrow_uniforms(wide.as<double>(), count,
                                                                  static_cast<float*>(tile));
    }};
    return {input == Input::uniform32 ? floats : doubles, this};
}

void SobolWalker::fill(double* to, std::size_t count) {
    const std::size_t width = words_.size();
    index_ += count;
    while (count != 0) {
        std::size_t made = 0;
        if (left_ == 0 && count >= width) {
            made = count - count % width;
            make_rows(made / width, to);
        } else {
            if (left_ == 0) {
                make_rows(1, held_.data());
                left_ = width;
            }
            made = std::min(left_, count);
            std::copy_n(&held_[width - left_], made, to);
            left_ -= made;
        }
        to += made;
        count -= made;
    }
}

void SobolWalker::make_rows(std::size_t rows, double* to) {
    kernels_.sobol_rows(draws_.view, words_.data(), row_, rows, to);
    for (std::size_t i = 0; row_ == 0 && i < words_.size(); ++i) { // Only row 0 can hold a 0.
        to[i] = std::max(to[i], draws_.least);
    }
    row_ += rows;
}

} // namespace lanerng::detail
