#include <lanerng/analysis/period.hpp>
#include <lanerng/classic/nonlinear.hpp>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <set>
#include <stdexcept>

namespace lanerng::analysis {
namespace {

using classic::AffineMap;
using classic::is_prime;
using classic::multiply_add;
using detail::u64;
using Factors = std::map<u64, unsigned>;

/// A proper divisor of an odd composite n, by Pollard's rho method.
u64 divisor_of(u64 n) {
    for (u64 shift = 1;; ++shift) {
        const auto next = [&](u64 x) { return multiply_add(x, x, shift, n); };
        u64 divisor = 1;
        for (u64 slow = next(2), fast = next(slow); divisor == 1;
             slow = next(slow), fast = next(next(fast))) {
            divisor = std::gcd(std::max(slow, fast) - std::min(slow, fast), n);
        }
        if (divisor != n) {
            return divisor;
        }
    }
}

Wide product_of(const Factors& factors) {
    Wide product = 1;
    for (const auto& [prime, exponent] : factors) {
        for (unsigned i = 0; i < exponent; ++i) {
            product *= prime;
        }
    }
    return product;
}

/// The least common multiple of p - 1 over the primes p of m, and of p^(e - fewer).
Factors order_bound(const Factors& of_m, unsigned fewer) {
    Factors bound;
    for (const auto& [prime, exponent] : of_m) {
        Factors own = factor(prime - 1);
        // The units modulo 2^e are not cyclic from 8 on, so their order is halved once more.
        own[prime] = exponent - fewer - (fewer == 1 && prime == 2 && exponent >= 3 ? 1 : 0);
        for (const auto& [each, power] : own) {
            bound[each] = std::max(bound[each], power);
        }
    }
    return bound;
}

/// After 64 steps any state is on its cycle, and the cycle's length divides the bound.
Wide cycle_length(const AffineMap& map, u64 state) {
    const u64 on_cycle = map.repeated(64)(state);
    const Factors bound = order_bound(factor(map.m), 0);
    Wide length = product_of(bound);
    for (const auto& each : bound) {
        while (length % each.first == 0 &&
               map.repeated(length / each.first)(on_cycle) == on_cycle) {
            length /= each.first;
        }
    }
    return length;
}

/// A prime p of m - 1 for which a^((m - 1) / p) is 1, or 0 if a is a primitive root.
u64 short_cycle_witness(u64 a, Wide m, const Factors& of_m_less_one) {
    for (const auto& each : of_m_less_one) {
        if (AffineMap{a, 0, m}.repeated((m - 1) / each.first).a == 1) {
            return each.first;
        }
    }
    return 0;
}

std::string hull_dobell_reason(const AffineMap& map) {
    const std::string start = "the Hull-Dobell conditions fail: ";
    for (const auto& each : factor(map.m)) {
        const std::string prime = std::to_string(each.first);
        if (map.c % each.first == 0) {
            return std::string(start).append("c and m share the factor ").append(prime);
        }
        if ((map.a - 1) % each.first != 0) {
            return std::string(start).append(prime).append(" divides m but not a - 1");
        }
    }
    if (map.m % 4 == 0 && map.a % 4 != 1) {
        return start + "4 divides m but not a - 1";
    }
    return "the Hull-Dobell conditions hold: c is prime to m, and a - 1 has every prime of m, and "
           "4 if m does";
}

std::string multiplicative_reason(const Lcg& engine, const Period& found) {
    const AffineMap& map = engine.map();
    if (is_prime(map.m)) {
        const u64 witness = short_cycle_witness(map.a, map.m, factor(map.m - 1));
        return witness == 0 ? "m is prime, and a is a primitive root of it"
                            : "m is prime, but a is not a primitive root: a^((m - 1)/" +
                                  std::to_string(witness) + ") is 1";
    }
    if (map.m >= 16 && (map.m & (map.m - 1)) == 0) {
        const std::string start = "with c = 0, a power of two allows only m/4, ";
        return start + (map.a % 8 != 3 && map.a % 8 != 5 ? "and that needs a mod 8 to be 3 or 5"
                        : engine.state() % 2 == 0
                            ? "and that needs an odd state"
                            : "which this reaches: a mod 8 is 3 or 5, and the state is odd");
    }
    return "m is not prime (" + std::to_string(factor(map.m).begin()->first) +
           " divides it), so with c = 0 no period passes " + to_string(found.longest);
}

} // namespace

std::string to_string(Wide number) {
    return (number >= 10 ? to_string(number / 10) : "") + static_cast<char>('0' + number % 10);
}

std::map<u64, unsigned> factor(Wide n) {
    if (n == 0 || n > classic::two_to_the_64) {
        throw std::invalid_argument("factor: n must be from 1 to 2^64, got " + to_string(n));
    }
    Factors factors;
    for (u64 small = 2; small < 1000; ++small) {
        for (; n % small == 0; n /= small) {
            ++factors[small];
        }
    }
    for (std::vector<u64> open = {static_cast<u64>(n)}; !open.empty();) {
        const u64 part = open.back();
        open.pop_back();
        if (is_prime(part)) {
            ++factors[part];
        } else if (part != 1) {
            const u64 divisor = divisor_of(part);
            open.insert(open.end(), {divisor, part / divisor});
        }
    }
    return factors;
}

Period period(const Lcg& engine) {
    const AffineMap& map = engine.map();
    Period found{cycle_length(map, engine.state()), 0,
                 map.c == 0 ? product_of(order_bound(factor(map.m), 1)) : map.m, false, ""};
    for (u64 x = engine.state(); map.repeated(found.length)(x) != x; x = map(x)) {
        ++found.tail;
    }
    found.is_full = found.length == (map.c == 0 ? map.m - 1 : map.m);
    found.reason = map.c == 0 ? multiplicative_reason(engine, found) : hull_dobell_reason(map);
    return found;
}

std::vector<Wide> low_bit_periods(const Lcg& engine) {
    std::vector<Wide> periods;
    for (Wide m = 2; engine.modulus() % m == 0; m *= 2) {
        const auto low = [m](u64 word) { return static_cast<u64>(word % m); };
        periods.push_back(
            cycle_length({low(engine.map().a), low(engine.map().c), m}, low(engine.state())));
    }
    return periods;
}

bool is_modulus_compatible(u64 a, Wide m) { return a != 0 && m % a < m / a; }

Multipliers full_period_multipliers(Wide m, std::size_t listed, bool only_compatible) {
    if (m >= classic::two_to_the_64 || !is_prime(m)) {
        throw std::invalid_argument("only a prime modulus has full-period multipliers, and " +
                                    to_string(m) + " is not prime");
    }
    const auto modulus = static_cast<u64>(m);
    const Factors primes = factor(m - 1);
    const auto is_full = [&](u64 a) { return a < m && short_cycle_witness(a, m, primes) == 0; };
    Multipliers found{modulus - 1, std::nullopt, {}};
    for (const auto& each : primes) {
        found.count = found.count / each.first * (each.first - 1);
    }
    // A compatible multiplier is at most the root of m, or is m div q for such a q.
    const bool is_counted = m <= Wide{1} << 36;
    std::set<u64> compatible;
    for (u64 small = 1; is_counted && small * small <= m; ++small) {
        for (const u64 a : {small, modulus / small}) {
            if (is_modulus_compatible(a, m) && is_full(a)) {
                compatible.insert(a);
            }
        }
    }
    found.compatible = is_counted ? std::optional(compatible.size()) : std::nullopt;
    if (only_compatible && is_counted) {
        std::copy_n(compatible.begin(), std::min(listed, compatible.size()),
                    std::back_inserter(found.smallest));
        return found;
    }
    for (u64 a = 1;
         a < m && found.smallest.size() < listed && !(only_compatible && Wide{a} * a > m); ++a) {
        if (is_full(a)) {
            found.smallest.push_back(a);
        }
    }
    return found;
}

} // namespace lanerng::analysis
