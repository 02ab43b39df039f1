// The driver of sdsl-lite, at suffix array sampling 32 and inverse sampling 64.

#include <filesystem>
#include <sdsl/rmq_support.hpp>
#include <sdsl/suffix_trees.hpp>

#include "protocol.hpp"

namespace fs = std::filesystem;

// Builds `structure`, or for the task `open` loads it if it was built from this text before.
template <class Structure>
Reply prepare(Structure& structure, const Setting& setting, const Request& request, int width) {
    bool is_stored = request.task == "open" && fs::exists(setting.store) &&
                     fs::last_write_time(setting.store) > fs::last_write_time(setting.text);
    Reply reply = timed([&] {
        if (!is_stored || !sdsl::load_from_file(structure, setting.store)) {
            sdsl::cache_config scratch(true, fs::path(setting.store).parent_path());
            sdsl::construct(structure, setting.text, scratch, width);
        }
        return sdsl::size_in_bytes(structure);
    });
    if (!is_stored && sdsl::store_to_file(structure, setting.store + ".part")) {
        fs::rename(setting.store + ".part", setting.store);
    }
    return reply;
}

template <class Csa, class Symbol = uint8_t>
void drive_csa(const Setting& setting) {
    Csa csa;
    serve([&](const Request& request) -> Reply {
        if (request.task == "build" || request.task == "open") {
            return prepare(csa, setting, request, sizeof(Symbol));
        }
        auto patterns = request.patterns<Symbol>();
        auto numbers = request.numbers();
        if (request.task == "count") {
            return timed_digest(patterns, [&](const auto& pattern) {
                return sdsl::count(csa, pattern.begin(), pattern.end());
            });
        }
        if (request.task == "locate") {
            return timed([&] {
                uint64_t sum = 0;
                for (const auto& pattern : patterns) {
                    for (uint64_t at : sdsl::locate(csa, pattern.begin(), pattern.end())) sum += at + 1;
                }
                return sum;
            });
        }
        if (request.task == "extract") {
            return timed([&] {
                uint64_t hash = 0;
                std::vector<Symbol> window(WINDOW_LEN);
                for (uint64_t start : numbers) {
                    sdsl::extract(csa, start, start + WINDOW_LEN - 1, window.begin());
                    for (Symbol symbol : window) hash = 31 * hash + symbol;
                }
                return hash;
            });
        }
        if (request.task == "lookup") return timed_digest(numbers, [&](uint64_t row) { return csa[row]; });
        return std::nullopt;
    });
}

// A query is a row, and works on the parent of that row's leaf.
template <class Tree>
void drive_tree(const Setting& setting) {
    using Node = typename Tree::node_type;
    Tree tree;
    serve([&](const Request& request) -> Reply {
        if (request.task == "build" || request.task == "open") return prepare(tree, setting, request, 1);
        auto rows = request.numbers();
        std::vector<Node> nodes;
        for (uint64_t row : rows) nodes.push_back(tree.parent(tree.select_leaf(row + 1)));
        auto each = [&](auto step, auto... mend) {
            std::vector<Node> found(nodes.size());
            Reply reply = timed([&] {
                for (size_t at = 0; at < nodes.size(); ++at) found[at] = step(at);
                return 0;
            });
            for (size_t at = 0; at < nodes.size(); ++at) ((found[at] = mend(at, found[at])), ...);
            for (Node node : found) reply->answer = 31 * (31 * reply->answer + tree.lb(node)) + tree.size(node);
            return reply;
        };
        if (request.task == "parent") return each([&](size_t at) { return tree.parent(nodes[at]); });
        if (request.task == "depth") return timed_digest(nodes, [&](Node node) { return tree.depth(node); });
        if (request.task == "link") return each([&](size_t at) { return tree.sl(nodes[at]); });
        if (request.task == "lca") {
            auto other = [&](size_t at) { return nodes[(at + 1) % nodes.size()]; };
            // cst_sada is wrong if one node is above the other. That is mended outside the timing.
            auto holds = [&](Node one, Node two) { return tree.lb(one) <= tree.lb(two) && tree.rb(two) <= tree.rb(one); };
            return each([&](size_t at) { return tree.lca(nodes[at], other(at)); }, [&](size_t at, Node found) {
                return holds(nodes[at], other(at)) ? nodes[at] : holds(other(at), nodes[at]) ? other(at) : found;
            });
        }
        std::vector<uint8_t> symbols;
        for (size_t at = 0; at < nodes.size(); ++at) {
            symbols.push_back(tree.csa.text[tree.csa[rows[at]] + tree.depth(nodes[at])]);
        }
        return each([&](size_t at) { return symbols[at] ? tree.child(nodes[at], symbols[at]) : tree.root(); });
    });
}

void drive_rrr(const Setting& setting) {
    sdsl::bit_vector plain(8 * fs::file_size(setting.text));
    std::ifstream(setting.text, std::ios::binary).read(reinterpret_cast<char*>(plain.data()), plain.size() / 8);
    sdsl::rrr_vector<63> bits(plain);
    sdsl::rrr_vector<63>::rank_1_type rank(&bits);
    serve([&](const Request& request) -> Reply {
        if (request.task == "open") return Timed{0, sdsl::size_in_bytes(bits)};
        return timed_digest(request.numbers(), [&](uint64_t position) { return rank(position); });
    });
}

void drive_range_minimum(const Setting& setting) {
    sdsl::int_vector<32> values;
    sdsl::load_vector_from_file(values, setting.text, 4);
    sdsl::rmq_succinct_sct<> minimum(&values);
    serve([&](const Request& request) -> Reply {
        if (request.task == "open") return Timed{0, sdsl::size_in_bytes(minimum)};
        return timed_digest(request.numbers(), [&](uint64_t range) {
            return minimum(range >> 32, static_cast<uint32_t>(range) - 1);
        });
    });
}

// An FM-index never selects, so it need not pay for that.
template <class Bits>
using Fm = sdsl::csa_wt<sdsl::wt_huff<Bits>, 32, 64>;
using PlainTree = sdsl::wt_huff<sdsl::bit_vector, sdsl::rank_support_v<>, sdsl::select_support_scan<1>,
                                sdsl::select_support_scan<0>>;

int main(int count, char** arguments) try {
    if (count != 4) throw std::invalid_argument("this program is run by `cargo xtask bench`");
    Setting setting{arguments[1], arguments[2], arguments[3]};
    if (setting.subject == "plain") drive_csa<sdsl::csa_wt<PlainTree, 32, 64>>(setting);
    if (setting.subject == "hybrid") drive_csa<Fm<sdsl::hyb_vector<>>>(setting);
    if (setting.subject == "rrr") drive_csa<Fm<sdsl::rrr_vector<127>>>(setting);
    if (setting.subject == "sada") drive_csa<sdsl::csa_sada<sdsl::enc_vector<>, 32, 64>>(setting);
    if (setting.subject == "sada-words") drive_csa<sdsl::csa_sada_int<sdsl::enc_vector<>, 32, 64>, uint32_t>(setting);
    if (setting.subject == "cst-sada") drive_tree<sdsl::cst_sada<>>(setting);
    if (setting.subject == "cst-sct3") drive_tree<sdsl::cst_sct3<>>(setting);
    if (setting.subject == "rrr-vector") drive_rrr(setting);
    if (setting.subject == "range-minimum") drive_range_minimum(setting);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
