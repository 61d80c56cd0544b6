// Fills Boost histograms from the very data that xhist gets. Each line of input is a job:
//   RESULT_FILE WEIGHTS_FILE|- KIND DTYPE then, for each variable, VALUES_FILE and its axis (N LOW HIGH, or EDGES_FILE)
// The answer is the time of the fill in milliseconds; the counts without flow go to RESULT_FILE, in C order.
#include <boost/histogram.hpp>
#include <chrono>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>

namespace bh = boost::histogram;

template <class T>
std::vector<T> load(const std::string& path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<T> values(file.tellg() / sizeof(T));
  file.seekg(0).read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(T));
  return values;
}

// Files are read once, and only the latest job's are kept.
template <class T>
const std::vector<std::vector<T>>& columns(const std::vector<std::string>& paths) {
  static std::vector<std::string> loaded;
  static std::vector<std::vector<T>> values;
  if (paths != loaded) {
    values.clear();
    for (const auto& path : paths) values.push_back(load<T>(path));
    loaded = paths;
  }
  return values;
}

double content(double count) { return count; }
double content(const bh::accumulators::weighted_sum<>& sum) { return sum.value(); }
double content(const bh::accumulators::mean<>& mean) { return mean.count(); }

template <class Fill>
void timed(const std::string& resultPath, Fill fill) {
  const auto start = std::chrono::steady_clock::now();
  const auto h = fill();
  const std::chrono::duration<double, std::milli> elapsed = std::chrono::steady_clock::now() - start;
  std::size_t cells = 1;
  h.for_each_axis([&](const auto& axis) { cells *= axis.size(); });
  std::vector<double> counts(cells);
  for (auto&& bin : bh::indexed(h)) {
    std::size_t cell = 0;
    for (unsigned k = 0; k < h.rank(); k++) cell = cell * h.axis(k).size() + bin.index(k);
    counts[cell] = content(*bin);
  }
  std::ofstream(resultPath, std::ios::binary).write(reinterpret_cast<const char*>(counts.data()), 8 * cells);
  std::cout << elapsed.count() << std::endl;
}

template <class Values, class... Axes>
void count(const std::string& result, const Values& values, const Axes&... axes) {
  timed(result, [&] {
    auto h = bh::make_histogram_with(std::vector<double>(), axes...);
    h.fill(values);
    return h;
  });
}

template <class Label, class Codes, class Spell>
void categories(const std::string& result, const Codes& codes, unsigned n, Spell spell) {
  std::vector<Label> labels, values;
  for (unsigned code = 0; code < n; code++) labels.push_back(spell(code));
  for (const auto code : codes) values.push_back(labels[code]);
  count(result, values, bh::axis::category<Label>(labels));
}

template <class T>
void run(const std::string& result, const std::string& weights, const std::string& kind, std::istream& job) {
  std::string path, edges;
  if (kind == "variable") {
    job >> path >> edges;
    return count(result, columns<T>({path})[0], bh::axis::variable<>(load<double>(edges)));
  }
  std::vector<std::string> paths;
  unsigned n;
  double low, high;
  while (job >> path) {
    job >> n >> low >> high;
    paths.push_back(path);
  }
  const bh::axis::regular<> axis(n, low, high);
  if (weights != "-") {
    const auto& both = columns<double>({paths[0], weights});
    if (kind == "profile") {
      return timed(result, [&] {
        auto h = bh::make_profile(axis);
        h.fill(both[0], bh::sample(both[1]));
        return h;
      });
    }
    return timed(result, [&] {
      auto h = bh::make_weighted_histogram(axis);
      h.fill(both[0], bh::weight(both[1]));
      return h;
    });
  }
  const auto& values = columns<T>(paths);
  if (kind == "log") count(result, values[0], bh::axis::regular<double, bh::axis::transform::log>(n, low, high));
  else if (kind == "circular") count(result, values[0], bh::axis::circular<>(n, low, high));
  else if (kind == "codes") categories<int>(result, values[0], n, [](int code) { return code; });
  else if (kind == "texts") categories<std::string>(result, values[0], n, [](int code) { return "kind " + std::to_string(code); });
  else if (paths.size() == 1) count(result, values[0], axis);
  else if (paths.size() == 2) count(result, values, axis, axis);
  else count(result, values, axis, axis, axis);
}

int main() {
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream job(line);
    std::string result, weights, kind, dtype;
    job >> result >> weights >> kind >> dtype;
    if (dtype == "float32") run<float>(result, weights, kind, job);
    else run<double>(result, weights, kind, job);
  }
}
