// Works through Example 2 of the paper: node 1 loses two of its four packets, and three broadcasts mend it.
//
// Four nodes hold the 16 packets of a (16,8) code, and any two nodes decode. Nodes and packets are numbered
// from 1, as in the paper. Packets are rows here, where the paper has columns, so each product is reversed.
#include <array>
#include <iomanip>
#include <iostream>
#include <numeric>
#include <regrow/regrow.hpp>
#include <string>

namespace {

using regrow::Element;
using regrow::Matrix;
using Indices = std::vector<unsigned>;

constexpr Element gamma_3 = 1;
constexpr Element gamma_4 = 2;

Indices range(std::size_t first, std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), first);
  return indices;
}

Matrix part(const Matrix& matrix, const Indices& rows, const Indices& columns) {
  Matrix result(matrix.field(), rows.size(), columns.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < columns.size(); ++j) result(i, j) = matrix(rows[i], columns[j]);
  }
  return result;
}
Matrix rows_of(const Matrix& matrix, const Indices& rows) {
  return part(matrix, rows, range(0, matrix.columns()));
}
Matrix columns_of(const Matrix& matrix, const Indices& columns) {
  return part(matrix, range(0, matrix.rows()), columns);
}

Matrix stacked(const std::vector<Matrix>& parts) {
  std::vector<Element> elements;
  for (const Matrix& matrix : parts) {
    for (std::size_t i = 0; i < matrix.rows(); ++i)
      elements.insert(elements.end(), matrix.row(i).begin(), matrix.row(i).end());
  }
  const std::size_t columns = parts.front().columns();
  return {parts.front().field(), elements.size() / columns, columns, elements};
}

// In GF(2^8), adding and subtracting are both XOR.
Matrix operator+(Matrix left, const Matrix& right) {
  for (std::size_t i = 0; i < left.rows(); ++i) {
    for (std::size_t j = 0; j < left.columns(); ++j) left(i, j) ^= right(i, j);
  }
  return left;
}

void print(const std::string& title, const Matrix& matrix) {
  std::cout << title << (matrix.rows() == 1 ? "" : "\n");
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (const Element element : matrix.row(i)) std::cout << std::setw(4) << element;
    std::cout << '\n';
  }
}

Matrix packets_of_node(const Matrix& packets, unsigned node) {
  return rows_of(packets, range(4 * node - 4, 4));
}

// Every way to lose two of four packets: the lost two, and then the kept two.
const std::array<std::array<unsigned, 4>, 6> losses{
    {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}}};

struct Weights {
  Matrix y2;         // Of the packets of nodes 3 and 4.
  Matrix y3;         // Of the packets of nodes 1 and 2.
  Matrix equations;  // The parts of y1 and y3 that weigh node 1's packets.
};

// The paper takes any y1. But a pair of lost packets can be solved for only if its two columns in the
// equations are independent, so look for a y1 that serves all six pairs.
Weights find_weights(const Matrix& g) {
  // Nodes 1 and 2 together span everything, and so do nodes 3 and 4. These turn a sum of one pair's packets
  // into the same sum of the other pair's.
  const Matrix to_last_pair = rows_of(g, range(0, 8)) * rows_of(g, range(8, 8)).inverse();
  const Matrix to_first_pair = to_last_pair.inverse();
  Matrix gammas(g.field(), 8, 8);
  for (unsigned i = 0; i < 8; ++i) gammas(i, i) = i < 4 ? gamma_3 : gamma_4;

  for (unsigned choice = 0;; ++choice) {
    Matrix y1(g.field(), 1, 8);
    for (unsigned i = 0; i < 4; ++i) y1(0, i) = 1 + (choice >> (6 - 2 * i) & 3);
    const Matrix y2 = y1 * to_last_pair;
    const Matrix y3 = y2 * gammas * to_first_pair;
    const Matrix equations = columns_of(stacked({y1, y3}), range(0, 4));
    bool serves = true;
    for (const auto& loss : losses) serves = serves && columns_of(equations, {loss[0], loss[1]}).rank() == 2;
    if (serves) return {y2, y3, equations};
  }
}

bool repair_as_the_paper_does(const Matrix& g, const Matrix& p) {
  const Weights weights = find_weights(g);
  const Matrix x2 = columns_of(weights.y3, range(4, 4)) * packets_of_node(p, 2);
  const Matrix x3 = columns_of(weights.y2, range(0, 4)) * packets_of_node(p, 3);
  const Matrix x4 = columns_of(weights.y2, range(4, 4)) * packets_of_node(p, 4);
  print("\nThe broadcasts x2, x3 and x4, which are 3/8 of the file:", stacked({x2, x3, x4}));

  // Node 1 forms x3 + x4, and gamma_3 x3 + gamma_4 x4 + x2.
  const std::array<Element, 6> sums{0, 1, 1, 1, gamma_3, gamma_4};
  const Matrix heard = Matrix(g.field(), 2, 3, sums) * stacked({x2, x3, x4});
  print("\nThe weights of p1 ... p4 in node 1's two equations:", weights.equations);

  bool right = true;
  for (const auto& loss : losses) {
    const Indices lost{loss[0], loss[1]};
    const Indices kept{loss[2], loss[3]};
    const Matrix rest = heard + columns_of(weights.equations, kept) * rows_of(p, kept);
    const Matrix solved = columns_of(weights.equations, lost).inverse() * rest;
    right = right && solved == rows_of(p, lost);
    print("\np" + std::to_string(lost[0] + 1) + " and p" + std::to_string(lost[1] + 1) + " are back:",
          solved);
  }
  return right;
}

// The library plans such a repair by itself. It numbers nodes and slots from 0.
bool repair_by_a_plan(const regrow::Code& code, const Matrix& p) {
  regrow::Inventory inventory(code);
  inventory.lose(0, 0);
  inventory.lose(0, 1);
  const regrow::RepairPlan plan = regrow::plan_repair(inventory, {.method = regrow::Method::explicit_k2});

  std::cout << '\n';
  std::vector<Matrix> known;
  for (const unsigned node : plan.senders()) {
    print("plan_repair() has node " + std::to_string(node + 1) + " send the sum with weights",
          plan.send_matrix(node));
    known.push_back(plan.send_matrix(node) * packets_of_node(p, node + 1));
  }
  known.emplace_back(p.field(), 2, p.columns());  // The lost packets, as zeros.
  known.push_back(rows_of(p, {2, 3}));
  print("and makes p1 and p2 from the broadcasts and p1 ... p4 with:", plan.rebuild_matrix(0));
  return plan.sent_packets() == 3 && plan.rebuild_matrix(0) * stacked(known) == rows_of(p, {0, 1});
}

}  // namespace

int main() {
  const regrow::Code code({.n = 4, .k = 2, .packets = 4, .field = 8, .layout = regrow::Layout::dense});
  const Matrix g = code.generator();
  print("The (16,8) generator, with a row for each packet:", g);

  const Matrix w(code.field(), 8, 6, range(100, 48));  // The file: eight packets of six bytes.
  const Matrix p = g * w;
  return repair_as_the_paper_does(g, p) && repair_by_a_plan(code, p) ? 0 : 1;
}
