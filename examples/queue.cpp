// An M/M/1 queue. Arrivals and service have a stream each, so a change to one leaves the other's
// numbers as they were.
#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>

int main() try {
    constexpr double arrival_rate = 0.8;
    constexpr double service_rate = 1;
    constexpr double warm_up = 1e4; // The queue starts empty, which is not typical of it.
    constexpr double closing = warm_up + 5e6;

    const lanerng::Generator rng{42};
    lanerng::Buffered gap{rng.stream(0), lanerng::Exponential::from_rate(arrival_rate)};
    lanerng::Buffered work{rng.stream(1), lanerng::Exponential::from_rate(service_rate)};

    double departure = 0;
    double customer_time = 0; // The area under the number in the system.
    double waiting = 0;
    double customers = 0;
    double arrival = gap();
    while (arrival < closing) {
        const double start = std::max(arrival, departure);
        departure = start + work();
        customer_time += std::max(std::min(departure, closing) - std::max(arrival, warm_up), 0.0);
        if (arrival >= warm_up) {
            waiting += start - arrival;
            ++customers;
        }
        arrival += gap();
    }

    const double in_system = customer_time / (closing - warm_up);
    const double wait = waiting / customers;
    const double theory_in_system = arrival_rate / (service_rate - arrival_rate);
    const double theory_wait = theory_in_system / service_rate;
    std::cout << "time-average number in the system " << in_system << "; theory "
              << theory_in_system << "\nmean wait for service " << wait << "; theory "
              << theory_wait << '\n';
    return std::abs(in_system - theory_in_system) < 0.1 && std::abs(wait - theory_wait) < 0.1 ? 0
                                                                                              : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
