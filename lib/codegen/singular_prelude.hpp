#pragma once
// The checker's rules for Singular. The head is a format string that sets up the ring; the prelude
// defines the functions that the rest of a script calls.

#include <string_view>

namespace kahan::checker {

constexpr std::string_view singular_head =
    R"script(// Proofs about a Kahan map, for Singular to check: Singular -q FILE
// It exits with status 1 at the first that fails.
// x_k is the variable x after k steps, and a_c is the constant a.
int n = {n};
int depth = {depth};
ring R = 0, ({generators}), lp;
ideal squares = std(ideal({squares}));
)script";

constexpr std::string_view singular_prelude = R"script(
option(redSB);
string topic = "the system";
int claims, differentiatesTheMap, stepIsFree, hasH, hasOrbit, steps;
list f, lemmas, subjects, formulas, determinants, brackets, images, entries, goals, abbreviations;
ideal h, H, point, start, orbit, divisors, goalLeft, goalRight, u, combination;
poly rest;
matrix pivots[n][depth + 1];

// Singular goes on after an error, so each call counts itself as it ends, and none may be missing.
int calls;
proc need(int condition, string cause) {
  if (condition) { return(); }
  print("FAILED at " + topic + ": " + cause);
  // Singular's quit always gives status 0. So does TERM in 4.4, on which 4.3.1 halts with status 1.
  string signal = "KILL";
  if (system("version") < 4320) { signal = "TERM"; }
  int signalled = system("sh", "kill -" + signal + " " + string(system("pid")));
  quit;
}

// A fraction is a pair of polynomials, and is never cancelled.
proc whole(poly p) { return(ideal(p, 1)); }
proc negated(ideal a) { return(ideal(-a[1], a[2])); }
proc raised(ideal a, int k) { return(ideal(a[1]^k, a[2]^k)); }
proc times(list #) {
  ideal a = #[1];
  for (int i = 2; i <= size(#); i++) { a = a[1]*#[i][1], a[2]*#[i][2]; }
  return(a);
}
proc plus(list #) {
  ideal a = #[1];
  for (int i = 2; i <= size(#); i++) {
    if (a[2] == #[i][2]) { a = a[1] + #[i][1], a[2]; }
    else { a = a[1]*#[i][2] + #[i][1]*a[2], a[2]*#[i][2]; }
  }
  return(a);
}
proc minus(ideal a, ideal b) { return(plus(a, negated(b))); }
proc reciprocal(ideal a) { nonZero(a[1]); return(ideal(a[2], a[1])); }
proc isZero(ideal a) { return(a[2] != 0 && reduce(a[1], squares) == 0); }

proc x(int i, int level) { return(var((depth - level)*n + i)); }
proc slope(ideal a, int i) { return(ideal(diff(a[1], x(i, 0)), a[2])); }
proc degreeIn(poly p, int first, int last) {
  if (p == 0 || last < first) { return(0); }
  intvec weights = 0:nvars(R);
  for (int i = first; i <= last; i++) { weights[i] = 1; }
  return(deg(p, weights));
}
proc degreeOf(poly p) { return(degreeIn(p, depth*n + 1, depth*n + n)); }
proc degreeAt(poly p, int level) { return(degreeIn(p, (depth - level)*n + 1, (depth - level)*n + n)); }
proc derivative(ideal a, poly y) { return(ideal(diff(a[1], y)*a[2] - a[1]*diff(a[2], y), a[2]^2)); }
// The coefficients of a level's variables, and the constant term.
proc affine(poly p, int level) {
  ideal parts;
  for (int j = 1; j <= n; j++) { parts[j] = diff(p, x(j, level)); p = p - parts[j]*x(j, level); }
  parts[n + 1] = p;
  return(parts);
}
proc upTo(ideal a, int level) { return(degreeIn(a[1], 1, (depth - level)*n) + degreeIn(a[2], 1, (depth - level)*n) == 0); }
proc shifted(ideal a, int k) {
  if (k == 0) { return(a); }
  need(upTo(a, depth - k), "a formula looks too far ahead");
  ideal images = maxideal(1);
  for (int i = k*n + 1; i <= (depth + 1)*n; i++) { images[i] = var(i - k*n); }
  map move = R, images;
  return(move(a));
}
proc polynomialOfDegree(ideal a, int most) {
  need(upTo(a, 0) && degreeOf(a[1]) <= most && degreeOf(a[2]) == 0, "a degree is too high");
  return(a);
}

proc declareStep(ideal a) { h = polynomialOfDegree(a, 0); calls++; }
proc declareFreeStep() { stepIsFree = 1; calls++; }
proc freeOfTheStep(ideal a) { if (stepIsFree) { need(size(diff(a, h[1])) == 0, "the system depends on the step"); } }
proc declareHamiltonian(ideal a) { H = polynomialOfDegree(a, 3); hasH = 1; calls++; }
proc declareBracket(int i, int j, ideal a) {
  need(i < j, "a bracket is out of order");
  brackets[size(brackets) + 1] = list(i, j, polynomialOfDegree(a, 0));
  calls++;
}
proc declareField(int i, ideal a) { f[i] = polynomialOfDegree(a, 2); calls++; }
proc coordinate(ideal name, ideal a) { ideal b = minus(name, a); point = point + b[1]; calls++; }

proc timesK(list v) {
  list w;
  int i, j, k;
  for (i = 1; i <= n; i++) { w[i] = whole(0); }
  for (k = 1; k <= size(brackets); k++) {
    i = brackets[k][1];
    j = brackets[k][2];
    w[i] = plus(w[i], times(brackets[k][3], v[j]));
    w[j] = minus(w[j], times(brackets[k][3], v[i]));
  }
  return(w);
}

// Kahan's method in its Runge-Kutta form: this vanishes on a step.
proc G(int i, int from, int to, ideal tau) {
  ideal images = maxideal(1);
  for (int j = 1; j <= n; j++) { images[depth*n + j] = (x(j, from) + x(j, to))/2; }
  map middle = R, images;
  ideal a = f[i];
  ideal b = middle(a);
  ideal ends = plus(shifted(a, from), shifted(a, to));
  return(minus(whole(x(i, to) - x(i, from)), times(tau, ideal(2*b[1] - ends[1]/2, a[2]))));
}

proc E(int from, int to) {
  need(hasH, "there is no Hamiltonian");
  ideal a = shifted(H, from);
  for (int i = 1; i <= n; i++) { a = plus(a, times(shifted(slope(H, i), from), whole((x(i, to) - x(i, from))/3))); }
  return(a);
}

proc determinant(int sign) {
  matrix M[n][n];
  poly below = 1;
  int i, j;
  for (i = 1; i <= n; i++) {
    below = below*2*h[2]*f[i][2];
    for (j = 1; j <= n; j++) { M[i, j] = (i == j)*2*h[2]*f[i][2] - sign*h[1]*diff(f[i][1], x(j, 0)); }
  }
  return(ideal(det(M), below));
}
proc wordD(int k) {
  if (size(determinants) == 0) { determinants = determinant(1), determinant(-1); }
  return(shifted(determinants[1], k));
}
proc wordDminus(int k) {
  ideal a = wordD(0);
  return(shifted(determinants[2], k));
}
proc wordJ(int k) {
  ideal a = reciprocal(wordD(k));
  return(times(shifted(determinants[2], k + 1), a));
}
proc wordHtilde(int k) { return(E(k, k + 1)); }

// Y and D, up to one factor, where Y/D is the image of a level under the step sign*h.
proc image(int level, int sign) {
  int i, j;
  ideal a, Y;
  if (size(images) == 0) { images = 0, 0, 0; }
  if (typeof(images[sign + 2]) == "int") {
    matrix M[n][n + 1];
    for (i = 1; i <= n; i++) {
      a = G(i, 0, 1, times(whole(sign), h));
      a = affine(a[1], 1);
      for (j = 1; j <= n + 1; j++) { M[i, j] = a[j]; }
    }
    matrix without[n][n];
    for (int left = 1; left <= n + 1; left++) {
      for (i = 1; i <= n; i++) { for (j = 1; j <= n; j++) { without[i, j] = M[i, j + (j >= left)]; } }
      Y[left] = reduce((-1)^(n + 1 - left)*det(without), squares);
    }
    images[sign + 2] = Y;
  }
  for (j = 1; j <= n + 1; j++) { a = shifted(whole(images[sign + 2][j]), level); Y[j] = a[1]; }
  return(Y);
}
// D^d times p with Y/D for a level, by Horner's scheme in each variable from the i-th.
proc composed(poly p, int level, ideal Y, int d, int i) {
  if (p == 0) { return(p); }
  if (i > n) { return(p*Y[n + 1]^d); }
  matrix parts = coeffs(p, x(i, level));
  poly value;
  for (int e = nrows(parts); e >= 1; e--) { value = value*Y[i] + composed(parts[e, 1], level, Y, d - e + 1, i + 1); }
  return(value);
}
proc functionOfX(ideal a) {
  int d;
  ideal Y;
  for (int level = depth; level > 0; level--) {
    d = max(degreeAt(a[1], level), degreeAt(a[2], level));
    if (d > 0) { Y = image(level - 1, 1); a = composed(a[1], level, Y, d, 1), composed(a[2], level, Y, d, 1); }
  }
  return(a);
}

// The ideal of a point with the step from a level, which must have one solution.
proc solved(ideal known, int level, ideal tau) {
  ideal extended = known;
  ideal a;
  for (int i = 1; i <= n; i++) { a = G(i, level, level + 1, tau); extended = extended + reduce(a[1], known); }
  extended = std(extended);
  need(size(extended) == size(known) + n, "a step is singular at the point");
  return(extended);
}
proc takePoint() {
  ideal a = std(point + squares);
  need(size(a) == nvars(R) - depth*n, "the point is incomplete");
  point = 0;
  return(a);
}
proc valueOf(poly p) {
  while (!upTo(whole(p), steps)) { orbit = solved(orbit, steps, h); steps++; attrib(orbit, "isSB", 1); }
  return(reduce(p, orbit));
}
proc nonZero(poly p) {
  if (!hasOrbit) { divisors = divisors + p; need(p != 0, "there is a division by zero"); return(); }
  need(valueOf(p) != 0, "a divisor vanishes on the orbit of the point");
}

proc complete() {
  int i, j;
  ideal linear;
  freeOfTheStep(H);
  for (i = 1; i <= size(brackets); i++) { freeOfTheStep(brackets[i][3]); }
  for (i = 1; i <= size(f); i++) { freeOfTheStep(f[i]); }
  if (hasH) {
    list slopes;
    for (i = 1; i <= n; i++) { slopes[i] = slope(H, i); }
    f = timesK(slopes);
  }
  for (i = 1; i <= n; i++) {
    linear = f[i];
    for (j = 1; j <= n; j++) { linear = plus(linear, times(slope(f[i], j), whole((x(j, 1) - x(j, 0))/2))); }
    need(isZero(minus(plus(G(i, 0, 1, h), times(h, linear)), whole(x(i, 1) - x(i, 0)))), "the step is not linear in the image");
    need(isZero(plus(G(i, 0, 1, h), G(i, 1, 0, negated(h)))), "the step is not symmetric");
  }
  // The map is birational: the step is regular at the point, and so is the way back.
  start = takePoint();
  orbit = solved(start, 0, h);
  attrib(orbit, "isSB", 1);
  linear = solved(orbit, 1, negated(h));
  steps = 1;
  hasOrbit = 1;
  for (i = 1; i <= size(divisors); i++) { nonZero(divisors[i]); }
  calls++;
}

proc about(string s) { topic = s; u = whole(1); combination = whole(0); entries = list(); goals = list(); abbreviations = list(); differentiatesTheMap = 0; calls++; }
proc differentiable(ideal a) {
  if (!upTo(a, 0)) { differentiatesTheMap = 1; }
  a = functionOfX(a);
  poly common = gcd(a[1], a[2]);
  return(ideal(a[1]/common, a[2]/common));
}
proc abbreviate(ideal a) { abbreviations[size(abbreviations) + 1] = differentiable(a); calls++; }
proc abbreviation(int k) { return(abbreviations[k]); }
// A derivative has the map put in, where the lemma may have left the image.
proc agrees(ideal a) {
  if (differentiatesTheMap) { a = functionOfX(a); }
  return(isZero(a));
}
proc goal(ideal left, ideal right) { goalLeft = left; goalRight = right; calls++; }
proc lemma(ideal left, ideal right) { lemmas[size(lemmas) + 1] = list(left, right); goal(left, right); }
proc side(int label, int which, int k) {
  if (size(lemmas[label]) == 1) { lemmas[label] = list(wordJ(0), times(wordD(1), reciprocal(wordD(0)))); }
  return(shifted(lemmas[label][which], k));
}
proc sameAsGoal(ideal left, ideal right) {
  need(agrees(minus(left, goalLeft)) && agrees(minus(right, goalRight)), "this is not the goal");
  calls++;
}
proc leftForm(ideal given, ideal wanted) { need(isZero(minus(given, goalLeft)), "this is not the goal"); goal(wanted, goalRight); }
proc multiplier(ideal a) { nonZero(a[1]); u = times(u, a); calls++; }
proc useStep(int i, int k, ideal a) { combination = plus(combination, times(a, G(i, k, k + 1, h))); calls++; }
proc useLemma(int label, ideal a) { combination = plus(combination, times(a, minus(side(label, 1, 0), side(label, 2, 0)))); calls++; }
proc remainder() {
  ideal a = minus(goalLeft, goalRight);
  if (u[1] == a[2]) { a = a[1], u[2]; } else { a = times(u, a); }
  a = minus(a, combination);
  need(a[2] != 0, "there is a division by zero");
  rest = reduce(a[1], squares);
  calls++;
}
proc reduceBy(int i, int k, int last) {
  poly relation = pivots[i, k + 1];
  need(relation != 0, "there is no pivot");
  if (last) { if ((rest/relation)*relation == rest) { rest = 0; } }
  matrix c = coeffs(relation, x(i, k));
  matrix parts = coeffs(rest, x(i, k));
  poly scale = 1;
  rest = parts[nrows(parts), 1];
  for (int e = nrows(parts) - 1; e >= 1; e--) { scale = scale*c[2, 1]; rest = reduce(parts[e, 1]*scale - rest*c[1, 1], squares); }
  calls++;
}
proc cancelFactor(ideal a) {
  nonZero(a[1]);
  poly smaller;
  while (rest != 0 && deg(a[1]) > 0) {
    smaller = rest/a[1];
    if (smaller*a[1] != rest) { break; }
    rest = smaller;
  }
  calls++;
}
proc throughTheMap(int from, int sign) {
  rest = reduce(composed(rest, 1 - from, image(from, sign), degreeAt(rest, 1 - from), 1), squares);
  calls++;
}
proc conclude() { need(rest == 0, "the identity does not hold"); calls++; }
proc keepPivot(int i, int k) {
  matrix parts = coeffs(rest, x(i, k));
  need(nrows(parts) == 2, "a pivot is not linear in its variable");
  nonZero(parts[2, 1]);
  pivots[i, k + 1] = rest;
  calls++;
}

proc invarianceGoal() { lemma(E(1, 2), E(0, 1)); }
proc evennessGoal() { goal(E(1, 2), E(1, 0)); }
// f' = K H'', so by Sylvester's identity the determinant is even in the step.
proc measure() { need(hasH, "there is no Hamiltonian"); lemmas[size(lemmas) + 1] = list("measure"); calls++; }
proc integralGoal(ideal F) { goal(shifted(F, 1), F); }
proc densityGoal(ideal m) { goal(times(shifted(m, 1), wordJ(0)), m); }
proc statedBy(int label) { sameAsGoal(side(label, 1, 0), side(label, 2, 0)); }
proc difference() { goals = list(minus(goalLeft, goalRight)); calls++; }
proc refutedHere() {
  ideal witness = takePoint();
  attrib(witness, "isSB", 1);
  int k, found;
  for (int i = 1; i <= size(goals) && !found; i++) {
    while (!upTo(goals[i], k)) { witness = solved(witness, k, h); attrib(witness, "isSB", 1); k++; }
    found = size(reduce(goals[i], witness)) == 2;
  }
  need(found, "the witness does not refute the claim");
  calls++;
}
proc goalFrom(int label) {
  need(agrees(minus(goals[1], minus(side(label, 1, 0), side(label, 2, 0)))), "this is not the goal");
  goals = delete(goals, 1);
  calls++;
}

proc entry(ideal a) { entries[size(entries) + 1] = a; calls++; }
// The substitution takes the levels from and 1 - from to the two ends of a step.
proc substitutionGoals(int from, int negation) {
  list a, b;
  ideal g, row, c, there;
  int i, j, k;
  for (j = 1; j <= n; j++) { a[j] = shifted(entries[j], from); b[j] = shifted(entries[j], 1 - from); }
  a[n + 1] = whole(1);
  b[n + 1] = whole(1);
  for (i = 1; i <= n; i++) {
    g = G(i, 0, 1, h);
    row = affine(g[1], 0);
    goals[i] = whole(0);
    for (j = 1; j <= n + 1; j++) {
      c = affine(row[j], 1);
      for (k = 1; k <= n + 1; k++) { if (c[k] != 0) { goals[i] = plus(goals[i], times(ideal(c[k], g[2]), a[j], b[k])); } }
    }
  }
  if (!negation) {
    for (j = 1; j <= n; j++) { there = there + (x(j, 0)*valueOf(a[j][2]) - valueOf(a[j][1])); }
    for (j = 1; j <= size(start); j++) { if (upTo(whole(start[j]), -1)) { there = there + start[j]; } }
    there = solved(std(there), 0, h);
  }
  calls++;
}
proc congruent(int i, int j, int level) {
  ideal gi = G(i, 0, 1, h);
  ideal gj = G(j, 0, 1, h);
  ideal a = whole(0);
  ideal b;
  int k, l;
  for (k = 1; k <= n; k++) {
    for (l = 1; l <= n; l++) {
      b = times(ideal(diff(gi[1], x(k, level))*diff(gj[1], x(l, level)), gi[2]*gj[2]), shifted(entries[(k - 1)*n + l], level));
      if (b[1] != 0) { a = plus(a, b); }
    }
  }
  return(a);
}
proc nested(list F, int i, int j, int k) {
  ideal a = whole(0);
  ideal b;
  for (int l = 1; l <= n; l++) {
    b = times(F[(i - 1)*n + l], derivative(F[(j - 1)*n + k], x(l, 0)));
    if (b[1] != 0) { a = plus(a, b); }
  }
  return(a);
}
// The map's Jacobian is -A^-1 C, where A and C are those of the step equations in the image and in x.
proc bracketGoals(int negation) {
  list F, laws;
  int i, j, k;
  for (i = 1; i <= n*n; i++) { F[i] = functionOfX(entries[i]); }
  for (i = 1; i <= n; i++) {
    for (j = i; j <= n; j++) {
      if (i < j) { goals[size(goals) + 1] = minus(congruent(i, j, 0), congruent(i, j, 1)); }
      laws[size(laws) + 1] = plus(F[(i - 1)*n + j], F[(j - 1)*n + i]);
      for (k = j + 1; i < j && k <= n; k++) { laws[size(laws) + 1] = plus(nested(F, i, j, k), nested(F, j, k, i), nested(F, k, i, j)); }
    }
  }
  for (i = 1; i <= size(laws); i++) { need(negation || isZero(laws[i]), "the matrix is not that of a Poisson bracket"); }
  goals = goals + laws;
  calls++;
}
// With the step equations, the differentials at the point are independent in all levels.
proc independent() {
  int i, j, k, last;
  list all = entries;
  ideal a;
  for (i = 1; i <= size(all); i++) { while (!upTo(all[i], last)) { last++; } }
  for (k = 0; k < last; k++) { for (i = 1; i <= n; i++) { all[size(all) + 1] = G(i, k, k + 1, h); } }
  ideal forms;
  for (i = 1; i <= size(all); i++) {
    a = all[i];
    forms[i] = 0;
    for (j = (depth - last)*n + 1; j <= (depth + 1)*n; j++) {
      forms[i] = forms[i] + var(j)*(valueOf(diff(a[1], var(j)))*valueOf(a[2]) - valueOf(a[1])*valueOf(diff(a[2], var(j))));
    }
  }
  need(size(std(squares + forms)) == size(squares) + size(all), "the gradients are dependent at the point");
  calls++;
}
proc dependent() {
  matrix M[size(entries)][n];
  ideal a, b;
  int i, j;
  for (i = 1; i <= size(entries); i++) {
    a = functionOfX(entries[i]);
    for (j = 1; j <= n; j++) { b = derivative(a, x(j, 0)); M[i, j] = b[1]; }
  }
  if (size(entries) <= n) { need(size(reduce(minor(M, size(entries)), squares)) == 0, "a minor of the gradients is not zero"); }
  calls++;
}

// On a line through the point, whose parameter borrows the name x(1, 2).
proc onLine(poly p) {
  ideal points = maxideal(1);
  poly a;
  attrib(start, "isSB", 1);
  for (int i = 1; i <= n; i++) { a = reduce(x(i, 0), start); points[depth*n + i] = a + a^2*x(1, 2); }
  map line = R, points;
  return(reduce(line(p), start));
}
proc keepingItsDegree(ideal P) {
  need(upTo(P, 0) && degreeOf(P[2]) == 0, "this is not a polynomial in the variables");
  poly p = onLine(P[1]);
  need(p != 0 && degreeAt(p, 2) == degreeOf(reduce(P[1], squares)), "the polynomial loses its degree on the line");
  return(squares + p);
}
proc darbouxGoal(ideal P, ideal C) {
  ideal a = functionOfX(C);
  a = std(keepingItsDegree(P) + onLine(a[2]));
  need(a[1] == 1, "the cofactor's denominator shares a factor with the polynomial");
  goals = list(minus(shifted(P, 1), times(C, P)));
  calls++;
}
proc notDarboux(ideal P) {
  ideal divisor = std(keepingItsDegree(P));
  ideal Y = image(0, 1);
  for (int j = 1; j <= n + 1; j++) { Y[j] = onLine(Y[j]); }
  ideal a = shifted(P, 1);
  poly left = reduce(onLine(composed(a[1], 1, Y, degreeOf(P[1]), 1)), divisor);
  // A factor of P may divide D too; then the image is taken in lowest terms.
  if (left == 0) { a = differentiable(a); left = reduce(onLine(a[1]), divisor); }
  need(left != 0, "the polynomial divides its image on the line");
  calls++;
}

proc subject(ideal a) { subjects[size(subjects) + 1] = a; calls++; }
proc subjectMap() { for (int i = 1; i <= n; i++) { subjects[i] = whole(x(i, 1)); } calls++; }
proc formulaFrom(int label) {
  need(agrees(minus(subjects[size(formulas) + 1], side(label, 1, 0))), "a lemma is about something else");
  need(upTo(side(label, 2, 0), 0), "degrees need a function of the variables");
  formulas[size(formulas) + 1] = side(label, 2, 0);
  calls++;
}
proc degreesOf(int first, int last) {
  need(size(formulas) == size(subjects), "a formula is missing");
  poly common = 1;
  poly below;
  int i, above;
  for (i = first; i <= last; i++) {
    below = formulas[i][2]/gcd(formulas[i][1], formulas[i][2]);
    common = common*(below/gcd(common, below));
  }
  for (i = first; i <= last; i++) {
    if (formulas[i][1] != 0) { above = max(above, degreeOf(formulas[i][1]) + degreeOf(common) - degreeOf(formulas[i][2])); }
  }
  return(intvec(above, degreeOf(common)));
}
proc hasDegrees(int above, int below, int expected) {
  need(size(squares) == 0 && (degreesOf(1, size(formulas)) == intvec(above, below)) == expected, "the degrees are not as claimed");
  calls++;
}
proc meetsBounds() {
  list rows = timesK(subjects);
  ideal a = start;
  for (int i = 1; i <= n; i++) { a = a + rows[i][1]; }
  int k = size(std(a)) - size(start);
  intvec energy, step;
  if (size(formulas) > 0) {
    energy = degreesOf(n + 1, n + 1);
    step = degreesOf(1, n);
  } else {
    ideal Y = image(0, 1);
    a = E(0, 1);
    energy = degreeOf(reduce(composed(a[1], 1, Y, 1, 1), squares)), degreeOf(Y[n + 1]);
    step = 0, energy[2];
    for (i = 1; i <= n; i++) { step[1] = max(step[1], degreeOf(Y[i])); }
  }
  need(energy[1] <= k + 1 + 2*(k < n) && step[1] <= k + (k < n) && max(energy[2], step[2]) <= k, "the degrees pass their bounds");
  calls++;
}

proc established(int expected) {
  need(calls == expected, "Singular met an error");
  claims++;
  subjects = list();
  formulas = list();
  print("established " + topic);
}
proc finish(int count) {
  need(claims == count, "a claim was skipped");
  print("All " + string(count) + " statements hold.");
  quit;
}

)script";

}  // namespace kahan::checker
