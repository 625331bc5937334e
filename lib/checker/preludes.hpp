#pragma once
// The checker's rules in two other languages. A head is a format string that sets up the ring; its
// prelude defines the functions that the rest of a script calls.

#include <string_view>

namespace kahan::checker {

constexpr std::string_view sympy_head = R"script(#!/usr/bin/env python3
# Proofs about a Kahan map, for SymPy to check. It exits with status 1 at the first that fails.
# x_k is the variable x after k steps, and a_c is the constant a.
import sys
from functools import lru_cache, reduce
from sympy import QQ, lex, ring
from sympy.polys.groebnertools import groebner
from sympy.polys.matrices import DomainMatrix

n, depth = {n}, {depth}
R, {generators} = ring("{generators}", QQ, lex)
squares = [{squares}]
)script";

constexpr std::string_view sympy_prelude = R"script(
if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)

class State:
    topic, claims, H, orbit = "the system", 0, None, None
    K, f, lemmas, point, divisors, subjects, formulas = {}, {}, [], [], [], [], []

def need(condition, cause):
    if not condition:
        sys.exit("FAILED at %s: %s" % (State.topic, cause))

# A fraction is a pair of polynomials, and is never cancelled.
def Q(a, b): return R(QQ(int(a), int(b)))
def total(*terms):
    half = len(terms) // 2
    return total(*terms[:half]) + total(*terms[half:]) if half else terms[0]
def whole(p): return (R(p), R.one)
def negated(a): return (-a[0], a[1])
def raised(a, k): return (a[0]**k, a[1]**k)
def times(*a): return reduce(lambda p, q: (p[0]*q[0], p[1]*q[1]), a)
def plus(*a):
    def add(p, q): return (p[0] + q[0], p[1]) if p[1] == q[1] else (p[0]*q[1] + q[0]*p[1], p[1]*q[1])
    return reduce(add, a, whole(0))
def minus(a, b): return plus(a, negated(b))
def reciprocal(a):
    nonZero(a[0])
    return (a[1], a[0])
def isZero(a): return not (a[0].rem(squares) if squares else a[0])

def x(i, level): return R.gens[(depth - level)*n + i - 1]
def each(): return range(1, n + 1)
def slope(a, i): return (a[0].diff(x(i, 0)), a[1])
def shifted(a, k):
    end = (depth + 1)*n
    need(not any(any(m[:k*n]) for p in a for m in p), "a formula looks too far ahead")
    return tuple(R({m[k*n:end] + (0,)*(k*n) + m[end:]: c for m, c in p.items()}) for p in a)
def degree(p): return max([sum(m[depth*n:(depth + 1)*n]) for m in p], default=0)
def ofLevelZero(a): return not any(any(m[:depth*n]) for p in a for m in p)
def polynomialOfDegree(a, most):
    need(ofLevelZero(a) and degree(a[0]) <= most and degree(a[1]) == 0, "a degree is too high")
    return a

def declareStep(a): State.h = polynomialOfDegree(a, 0)
def declareHamiltonian(a): State.H = polynomialOfDegree(a, 3)
def declareBracket(i, j, a):
    need(i < j, "a bracket is out of order")
    State.K[i, j], State.K[j, i] = polynomialOfDegree(a, 0), negated(a)
def declareField(i, a): State.f[i] = polynomialOfDegree(a, 2)
def coordinate(name, a): State.point.append(minus(name, a)[0])

def G(i, start, end, h):
    "Kahan's method in its Runge-Kutta form: this vanishes on a step."
    f = State.f[i]
    middle = f[0].compose([(x(j, 0), (x(j, start) + x(j, end))/2) for j in each()])
    mean = (2*middle - shifted(f, start)[0]/2 - shifted(f, end)[0]/2, f[1])
    return minus(whole(x(i, end) - x(i, start)), times(h, mean))

def E(start, end):
    need(State.H, "there is no Hamiltonian")
    return plus(shifted(State.H, start), *[
        times(shifted(slope(State.H, i), start), whole((x(i, end) - x(i, start))/3)) for i in each()])

@lru_cache(None)
def determinant(sign):
    h, f = State.h, State.f
    rows = [[(2*h[1]*f[i][1] if i == j else R.zero) - sign*h[0]*slope(f[i], j)[0] for j in each()] for i in each()]
    return (DomainMatrix(rows, (n, n), R.to_domain()).det(), reduce(lambda p, i: p*2*h[1]*f[i][1], each(), R.one))
def wordD(k): return shifted(determinant(1), k)
def wordJ(k): return times(shifted(determinant(-1), k + 1), reciprocal(wordD(k)))
def wordHtilde(k): return E(k, k + 1)

def solved(orbit, equations):
    "The ideal of a point, with n linear equations that must have one solution."
    extended = groebner(orbit + [p for p in (e.rem(orbit) for e in equations) if p], R)
    need(len(extended) == len(orbit) + n, "a step is singular at the point")
    return extended

class Orbit:
    "The ideal of an exact orbit, which grows as it is needed."
    def __init__(self):
        self.ideal, self.steps = groebner(State.point + squares, R), 0
        need(len(self.ideal) == len(R.gens) - depth*n, "the point is incomplete")
        State.point = []
    def value(self, p):
        while any(any(m[:(depth - self.steps)*n]) for m in p):
            self.ideal = solved(self.ideal, [G(i, self.steps, self.steps + 1, State.h)[0] for i in each()])
            self.steps += 1
        return p.rem(self.ideal)

def nonZero(p):
    if State.orbit is None:
        State.divisors.append(p)
    else:
        need(State.orbit.value(p), "a divisor vanishes on the orbit of the point")

def complete():
    h = State.h
    if State.H:
        State.f = {i: plus(*[times(State.K[i, j], slope(State.H, j)) for j in each() if (i, j) in State.K]) for i in each()}
    for i in each():
        linear = plus(State.f[i], *[times(slope(State.f[i], j), whole((x(j, 1) - x(j, 0))/2)) for j in each()])
        need(isZero(minus(plus(G(i, 0, 1, h), times(h, linear)), whole(x(i, 1) - x(i, 0)))), "the step is not linear in the image")
        need(isZero(plus(G(i, 0, 1, h), G(i, 1, 0, negated(h)))), "the step is not symmetric")
    State.orbit = Orbit()
    for p in State.divisors:
        nonZero(p)
    # The map is birational: the step is regular at the point, and so is the way back.
    State.orbit.value(x(1, 1))
    solved([p for p in State.orbit.ideal if not any(p.LM[:(depth - 1)*n])], [G(i, 1, 2, negated(h))[0] for i in each()])

def about(topic): State.topic, State.u, State.combination = topic, whole(1), whole(0)
def goal(left, right): State.goal = (left, right)
def lemma(left, right):
    State.lemmas.append(lambda: (left, right))
    goal(left, right)
def side(number, which, k): return shifted(State.lemmas[number - 1]()[which - 1], k)
def sameAsGoal(left, right):
    need(isZero(minus(left, State.goal[0])) and isZero(minus(right, State.goal[1])), "this is not the goal")
def multiplier(a):
    nonZero(a[0])
    State.u = times(State.u, a)
def useStep(i, k, a): State.combination = plus(State.combination, times(a, G(i, k, k + 1, State.h)))
def useLemma(number, a): State.combination = plus(State.combination, times(a, minus(side(number, 1, 0), side(number, 2, 0))))
def conclude():
    difference, u = minus(*State.goal), State.u
    scaled = (difference[0], u[1]) if u[0] == difference[1] else times(u, difference)
    need(isZero(minus(scaled, State.combination)), "the identity does not hold")

def invarianceGoal(): lemma(E(1, 2), E(0, 1))
def evennessGoal(): goal(E(1, 2), E(1, 0))
def measure():
    "f' = K H'', so by Sylvester's identity the determinant is even in the step."
    need(State.H, "there is no Hamiltonian")
    State.lemmas.append(lambda: (wordJ(0), times(wordD(1), reciprocal(wordD(0)))))
def integralGoal(F): goal(shifted(F, 1), F)
def densityGoal(m): goal(times(shifted(m, 1), wordJ(0)), m)
def statedBy(number): sameAsGoal(side(number, 1, 0), side(number, 2, 0))
def refutedHere():
    witness, difference = Orbit(), minus(*State.goal)
    need(witness.value(difference[0]) and witness.value(difference[1]), "the witness does not refute the claim")

def subject(a): State.subjects.append(a)
def subjectMap(): State.subjects += [whole(x(i, 1)) for i in each()]
def formulaFrom(number):
    need(State.subjects and isZero(minus(State.subjects.pop(0), side(number, 1, 0))), "a lemma is about something else")
    need(ofLevelZero(side(number, 2, 0)), "degrees need a function of the variables")
    State.formulas.append(side(number, 2, 0))
def degreesOf(fractions):
    need(fractions and not State.subjects, "a formula is missing")
    fractions = [a[0].cancel(a[1]) for a in fractions]
    below = degree(reduce(lambda p, a: p.lcm(a[1]), fractions, R.one))
    return (max([degree(a[0]) + below - degree(a[1]) for a in fractions if a[0]], default=0), below)
def hasDegrees(above, below, expected):
    need(not squares and (degreesOf(State.formulas) == (above, below)) == expected, "the degrees are not as claimed")
def meetsBounds():
    start = [p for p in State.orbit.ideal if not any(p.LM[:depth*n])]
    rows = [plus(*[times(State.K[i, j], whole(x(j, 1))) for j in each() if (i, j) in State.K])[0].rem(start) for i in each()]
    k = len(groebner(start + [p for p in rows if p], R)) - len(start)
    energy, image = degreesOf(State.formulas[n:]), degreesOf(State.formulas[:n])
    need(energy[0] <= k + (1 if k == n else 3) and image[0] <= k + (k < n) and max(energy[1], image[1]) <= k, "the degrees pass their bounds")

def established():
    State.claims, State.formulas = State.claims + 1, []
    print("established " + State.topic)
def finish(count):
    need(State.claims == count, "a claim was skipped")
    print("All %d statements hold." % count)

)script";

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
int claims, hasH, hasOrbit, steps;
list f, lemmas, subjects, formulas, determinants, brackets;
ideal h, H, point, start, orbit, divisors, goalLeft, goalRight, u, combination;

// Singular goes on after an error, so each call counts itself as it ends, and none may be missing.
int calls;
proc need(int condition, string cause) {
  if (condition) { return(); }
  print("FAILED at " + topic + ": " + cause);
  // Singular's quit always gives status 0; on this signal it halts with status 1.
  int signalled = system("sh", "kill " + string(system("pid")));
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
proc wordJ(int k) {
  ideal a = reciprocal(wordD(k));
  return(times(shifted(determinants[2], k + 1), a));
}
proc wordHtilde(int k) { return(E(k, k + 1)); }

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
proc nonZero(poly p) {
  if (!hasOrbit) { divisors = divisors + p; need(p != 0, "there is a division by zero"); return(); }
  while (!upTo(whole(p), steps)) { orbit = solved(orbit, steps, h); steps++; attrib(orbit, "isSB", 1); }
  need(reduce(p, orbit) != 0, "a divisor vanishes on the orbit of the point");
}

proc complete() {
  int i, j;
  ideal linear;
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

proc about(string s) { topic = s; u = whole(1); combination = whole(0); calls++; }
proc goal(ideal left, ideal right) { goalLeft = left; goalRight = right; calls++; }
proc lemma(ideal left, ideal right) { lemmas[size(lemmas) + 1] = list(left, right); goal(left, right); }
proc side(int label, int which, int k) {
  if (size(lemmas[label]) == 1) { lemmas[label] = list(wordJ(0), times(wordD(1), reciprocal(wordD(0)))); }
  return(shifted(lemmas[label][which], k));
}
proc sameAsGoal(ideal left, ideal right) {
  need(isZero(minus(left, goalLeft)) && isZero(minus(right, goalRight)), "this is not the goal");
  calls++;
}
proc multiplier(ideal a) { nonZero(a[1]); u = times(u, a); calls++; }
proc useStep(int i, int k, ideal a) { combination = plus(combination, times(a, G(i, k, k + 1, h))); calls++; }
proc useLemma(int label, ideal a) { combination = plus(combination, times(a, minus(side(label, 1, 0), side(label, 2, 0)))); calls++; }
proc conclude() {
  ideal a = minus(goalLeft, goalRight);
  if (u[1] == a[2]) { a = a[1], u[2]; } else { a = times(u, a); }
  need(isZero(minus(a, combination)), "the identity does not hold");
  calls++;
}

proc invarianceGoal() { lemma(E(1, 2), E(0, 1)); }
proc evennessGoal() { goal(E(1, 2), E(1, 0)); }
// f' = K H'', so by Sylvester's identity the determinant is even in the step.
proc measure() { need(hasH, "there is no Hamiltonian"); lemmas[size(lemmas) + 1] = list("measure"); calls++; }
proc integralGoal(ideal F) { goal(shifted(F, 1), F); }
proc densityGoal(ideal m) { goal(times(shifted(m, 1), wordJ(0)), m); }
proc statedBy(int label) { sameAsGoal(side(label, 1, 0), side(label, 2, 0)); }
proc refutedHere() {
  ideal a = minus(goalLeft, goalRight);
  ideal witness = takePoint();
  for (int k = 0; !upTo(a, k); k++) { witness = solved(witness, k, h); attrib(witness, "isSB", 1); }
  need(size(reduce(a, witness)) == 2, "the witness does not refute the claim");
  calls++;
}

proc subject(ideal a) { subjects[size(subjects) + 1] = a; calls++; }
proc subjectMap() { for (int i = 1; i <= n; i++) { subjects[i] = whole(x(i, 1)); } calls++; }
proc formulaFrom(int label) {
  need(isZero(minus(subjects[size(formulas) + 1], side(label, 1, 0))), "a lemma is about something else");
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
  intvec energy = degreesOf(n + 1, n + 1);
  intvec image = degreesOf(1, n);
  need(energy[1] <= k + 1 + 2*(k < n) && image[1] <= k + (k < n) && max(energy[2], image[2]) <= k, "the degrees pass their bounds");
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
