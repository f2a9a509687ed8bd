// LEMON's matching codes on a DIMACS graph from standard input: `lemon weight` or `lemon size`.
// Prints the value and the least seconds of three runs, without reading and building the graph.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <string>

int main(int argc, char** argv) {
  using Graph = lemon::SmartGraph;
  using Weights = Graph::EdgeMap<long long>;
  std::ios::sync_with_stdio(false);
  std::string word;
  int vertices = 0;
  int edges = 0;
  std::cin >> word >> word >> vertices >> edges;
  Graph graph;
  Weights weights(graph);
  for (int v = 0; v < vertices; ++v) graph.addNode();
  for (int u = 0, v = 0; std::cin >> word >> u >> v;)
    std::cin >> weights[graph.addEdge(Graph::nodeFromId(u - 1), Graph::nodeFromId(v - 1))];

  long long value = 0;
  double least = 1e9;
  for (int repeat = 0; repeat < 3; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    if (argc > 1 && std::string(argv[1]) == "size") {
      lemon::MaxMatching<Graph> matching(graph);
      matching.run();
      value = matching.matchingSize();
    } else {
      lemon::MaxWeightedMatching<Graph, Weights> matching(graph, weights);
      matching.run();
      value = matching.matchingWeight();
    }
    least = std::min(
        least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::cout << value << ' ' << least << '\n';
}
