// The protocol of the drivers, which ../src/lib.rs describes.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <iostream>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

constexpr uint64_t WINDOW_LEN = 512;

struct Setting {
    std::string subject, text, store;
};

struct Request {
    std::string task;
    size_t width;
    std::string input;

    // The items as patterns of `Symbol`.
    template <class Symbol>
    std::vector<std::vector<Symbol>> patterns() const {
        std::vector<std::vector<Symbol>> items;
        for (size_t at = 0; at < input.size(); at += width) {
            std::memcpy(items.emplace_back(width / sizeof(Symbol)).data(), &input[at], width);
        }
        return items;
    }

    std::vector<uint64_t> numbers() const {
        std::vector<uint64_t> items(input.size() / 8);
        std::memcpy(items.data(), input.data(), 8 * items.size());
        return items;
    }
};

struct Timed {
    uint64_t nanoseconds, answer;
};
using Reply = std::optional<Timed>;

template <class Work>
Reply timed(Work work) {
    auto started = std::chrono::steady_clock::now();
    uint64_t answer = work();
    std::chrono::nanoseconds time = std::chrono::steady_clock::now() - started;
    return Timed{static_cast<uint64_t>(time.count()), answer};
}

// Times `query` on each item, and answers with the digest of its results.
template <class Items, class Query>
Reply timed_digest(const Items& items, Query query) {
    return timed([&] {
        uint64_t hash = 0;
        for (const auto& item : items) hash = 31 * hash + query(item);
        return hash;
    });
}

template <class Answer>
void serve(Answer answer) {
    Request request;
    std::string path;
    while (std::cin >> request.task >> request.width && std::getline(std::cin.ignore(), path)) {
        std::ifstream file(request.width == 0 ? "" : path, std::ios::binary);
        request.input.assign(std::istreambuf_iterator<char>(file), {});
        if (Reply reply = answer(request)) {
            std::cout << reply->nanoseconds << ' ' << reply->answer << std::endl;
        } else {
            std::cout << '-' << std::endl;
        }
    }
}
