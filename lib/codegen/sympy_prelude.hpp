#pragma once
// The checker's rules for SymPy. The head is a format string that sets up the ring; the prelude
// defines the functions that the rest of a script calls.

#include <string_view>

namespace kahan::checker {

constexpr std::string_view sympy_head = R"script(#!/usr/bin/env python3
# Proofs about a Kahan map, for SymPy to check. It exits with status 1 at the first that fails.
# x_k is the variable x after k steps, and a_c is the constant a.
import sys
from functools import lru_cache, reduce
from sympy import QQ, lex, ring
from sympy.polys.groebnertools import groebner

n, depth = {n}, {depth}
R, {generators} = ring("{generators}", QQ, lex)
squares = [{squares}]
)script";

constexpr std::string_view sympy_prelude = R"script(
if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)

class State:
    topic, claims, H, orbit, stepIsFree = "the system", 0, None, None, False
    K, f, lemmas, point, divisors, subjects, formulas = {}, {}, [], [], [], [], []
    pivots = {}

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
def withRootsReduced(p): return p.rem(squares) if squares else p
def isZero(a): return not withRootsReduced(a[0])

def coefficients(p, y):
    k, parts = R.gens.index(y), {}
    for m, c in p.items():
        parts.setdefault(m[k], {})[m[:k] + (0,) + m[k + 1:]] = c
    return [R(parts.get(e, {})) for e in range(max(parts, default=0) + 1)]
def quotient(p, q):
    "p/q, or None if q does not divide p. SymPy's own division is quadratic in the length of p."
    if not p or q.is_ground:
        return p.quo_ground(q.LC)
    y = next(g for g, e in zip(R.gens, q.LM) if e)
    above, below, result = coefficients(p, y), coefficients(q, y), R.zero
    while len(above) >= len(below):
        part = quotient(above.pop(), below[-1])
        if part is None:
            return None
        result = result*y + part
        for k in range(1, len(below)):
            above[-k] = above[-k] - part*below[-k - 1]
    return None if any(above) else result
def minors(rows):
    "Those that use every row and are not zero, by their columns."
    known = {frozenset(): R.one}
    for row in rows:
        wider = {}
        for columns, minor in known.items():
            for j in (j for j, entry in enumerate(row) if entry and j not in columns):
                sign = (-1)**sum(k > j for k in columns)
                wider[columns | {j}] = wider.get(columns | {j}, R.zero) + sign*row[j]*minor
        known = {columns: minor for columns, minor in wider.items() if withRootsReduced(minor)}
    return known

def x(i, level): return R.gens[(depth - level)*n + i - 1]
def each(): return range(1, n + 1)
def slope(a, i): return (a[0].diff(x(i, 0)), a[1])
def shifted(a, k):
    end = (depth + 1)*n
    need(not any(any(m[:k*n]) for p in a for m in p), "a formula looks too far ahead")
    return tuple(R({m[k*n:end] + (0,)*(k*n) + m[end:]: c for m, c in p.items()}) for p in a)
def degree(p, level=0): return max([sum(m[(depth - level)*n:(depth - level + 1)*n]) for m in p], default=0)
def affine(p, level):
    "The coefficients of a level's variables, and the constant term."
    slopes = [p.diff(x(j, level)) for j in each()]
    return slopes + [p - total(*[s*x(j, level) for j, s in zip(each(), slopes)])]
def derivative(a, y): return (a[0].diff(y)*a[1] - a[0]*a[1].diff(y), a[1]**2)
def ofLevelZero(a): return not any(any(m[:depth*n]) for p in a for m in p)
def polynomialOfDegree(a, most):
    need(ofLevelZero(a) and degree(a[0]) <= most and degree(a[1]) == 0, "a degree is too high")
    return a

def declareStep(a): State.h = polynomialOfDegree(a, 0)
def declareFreeStep(): State.stepIsFree = True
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
    return (minors(rows).get(frozenset(range(n)), R.zero), reduce(lambda p, i: p*2*h[1]*f[i][1], each(), R.one))
def wordD(k): return shifted(determinant(1), k)
def wordDminus(k): return shifted(determinant(-1), k)
def wordJ(k): return times(wordDminus(k + 1), reciprocal(wordD(k)))
def wordHtilde(k): return E(k, k + 1)

@lru_cache(None)
def image(level, sign):
    "Y and D, up to one factor, where Y/D is the image of a level under the step sign*h."
    found = minors([affine(G(i, 0, 1, times(whole(sign), State.h))[0], 1) for i in each()])
    return shifted([(-1)**(n - j)*found.get(frozenset(range(n + 1)) - {j}, R.zero) for j in range(n + 1)], level)
def composed(p, level, Y, d, i=1):
    "D^d times p with Y/D for a level, by Horner's scheme in each variable from the i-th."
    if not p or i > n:
        return p and p*Y[n]**d
    parts = list(enumerate(coefficients(p, x(i, level))))
    return reduce(lambda value, part: value*Y[i - 1] + composed(part[1], level, Y, d - part[0], i + 1), parts[::-1], R.zero)
def functionOfX(a):
    for level in range(depth, 0, -1):
        d = max(degree(p, level) for p in a)
        a = tuple(composed(p, level, image(level - 1, 1), d) for p in a) if d else a
    return a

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
    for a in [State.H or whole(0), *State.K.values(), *State.f.values()]:
        need(not State.stepIsFree or not (a[0].diff(h[0]) or a[1].diff(h[0])), "the system depends on the step")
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

def about(topic):
    State.topic, State.u, State.combination = topic, whole(1), whole(0)
    State.entries, State.goals, State.abbreviations, State.differentiatesTheMap = [], [], [], False
def differentiable(a):
    State.differentiatesTheMap |= not ofLevelZero(a)
    a = functionOfX(a)
    return a[0].cancel(a[1])
def abbreviate(a): State.abbreviations.append(differentiable(a))
def abbreviation(number): return State.abbreviations[number - 1]
def agrees(a):
    "A derivative has the map put in, where the lemma may have left the image."
    return isZero(functionOfX(a) if State.differentiatesTheMap else a)
def goal(left, right): State.goal = (left, right)
def lemma(left, right):
    State.lemmas.append(lambda: (left, right))
    goal(left, right)
def side(number, which, k): return shifted(State.lemmas[number - 1]()[which - 1], k)
def sameAsGoal(left, right):
    need(agrees(minus(left, State.goal[0])) and agrees(minus(right, State.goal[1])), "this is not the goal")
def leftForm(given, wanted):
    sameAsGoal(given, State.goal[1])
    goal(wanted, State.goal[1])
def multiplier(a):
    nonZero(a[0])
    State.u = times(State.u, a)
def useStep(i, k, a): State.combination = plus(State.combination, times(a, G(i, k, k + 1, State.h)))
def useLemma(number, a): State.combination = plus(State.combination, times(a, minus(side(number, 1, 0), side(number, 2, 0))))
def remainder():
    difference, u = minus(*State.goal), State.u
    scaled = (difference[0], u[1]) if u[0] == difference[1] else times(u, difference)
    State.rest = withRootsReduced(minus(scaled, State.combination)[0])
def reduceBy(i, k, last):
    need((i, k) in State.pivots, "there is no pivot")
    if last and quotient(State.rest, State.pivots[i, k]) is not None:
        State.rest = R.zero
    (constant, c), parts, power = coefficients(State.pivots[i, k], x(i, k)), coefficients(State.rest, x(i, k)), R.one
    State.rest = parts.pop()
    while parts:
        power = power*c
        State.rest = withRootsReduced(parts.pop()*power - State.rest*constant)
def cancelFactor(a):
    nonZero(a[0])
    while State.rest and not a[0].is_ground:
        smaller = quotient(State.rest, a[0])
        if smaller is None:
            break
        State.rest = smaller
def throughTheMap(start, sign):
    State.rest = withRootsReduced(composed(State.rest, 1 - start, image(start, sign), degree(State.rest, 1 - start)))
def conclude(): need(not State.rest, "the identity does not hold")
def keepPivot(i, k):
    parts = coefficients(State.rest, x(i, k))
    need(len(parts) == 2, "a pivot is not linear in its variable")
    nonZero(parts[1])
    State.pivots[i, k] = State.rest

def invarianceGoal(): lemma(E(1, 2), E(0, 1))
def evennessGoal(): goal(E(1, 2), E(1, 0))
def measure():
    "f' = K H'', so by Sylvester's identity the determinant is even in the step."
    need(State.H, "there is no Hamiltonian")
    State.lemmas.append(lambda: (wordJ(0), times(wordD(1), reciprocal(wordD(0)))))
def integralGoal(F): goal(shifted(F, 1), F)
def densityGoal(m): goal(times(shifted(m, 1), wordJ(0)), m)
def statedBy(number): sameAsGoal(side(number, 1, 0), side(number, 2, 0))
def difference(): State.goals = [minus(*State.goal)]
def refutedHere():
    witness = Orbit()
    need(any(witness.value(a[0]) and witness.value(a[1]) for a in State.goals), "the witness does not refute the claim")
def goalFrom(number):
    need(agrees(minus(State.goals.pop(0), minus(side(number, 1, 0), side(number, 2, 0)))), "this is not the goal")

def entry(a): State.entries.append(a)
def substitutionGoals(start, negation):
    "The substitution takes the levels start and 1 - start to the two ends of a step."
    a, b = ([shifted(S, k) for S in State.entries] + [whole(1)] for k in (start, 1 - start))
    for g in (G(i, 0, 1, State.h) for i in each()):
        State.goals.append(plus(*[times((c, g[1]), a[j], b[k])
                                  for j, row in enumerate(affine(g[0], 0)) for k, c in enumerate(affine(row, 1)) if c]))
    if not negation:
        there = [x(j, 0)*State.orbit.value(S[1]) - State.orbit.value(S[0]) for j, S in zip(each(), a)]
        constants = [p for p in State.orbit.ideal if not any(p.LM[:(depth + 1)*n])]
        solved(groebner(constants + there, R), [G(i, 0, 1, State.h)[0] for i in each()])
def bracketGoals(negation):
    "The map's Jacobian is -A^-1 C, where A and C are those of the step equations in the image and in x."
    B = {(i, j): State.entries[(i - 1)*n + j - 1] for i in each() for j in each()}
    F, g = {place: functionOfX(a) for place, a in B.items()}, {i: G(i, 0, 1, State.h) for i in each()}
    def congruent(i, j, level):
        terms = [times((g[i][0].diff(x(k, level))*g[j][0].diff(x(l, level)), g[i][1]*g[j][1]), shifted(a, level)) for (k, l), a in B.items()]
        return plus(*[a for a in terms if a[0]])
    def nested(i, j, k): return [times(F[i, l], derivative(F[j, k], x(l, 0))) for l in each()]
    State.goals = [minus(congruent(i, j, 0), congruent(i, j, 1)) for i, j in B if i < j]
    laws = [plus(F[i, j], F[j, i]) for i, j in B if i <= j]
    laws += [plus(*[a for a in nested(i, j, k) + nested(j, k, i) + nested(k, i, j) if a[0]]) for i, j in B for k in each() if i < j < k]
    need(negation or all(map(isZero, laws)), "the matrix is not that of a Poisson bracket")
    State.goals += laws
def independent():
    "With the step equations, the differentials at the point are independent in all levels."
    last = max(k for k in range(depth + 1) if k == 0 or any(degree(p, k) for a in State.entries for p in a))
    def differential(a):
        above, below = (State.orbit.value(p) for p in a)
        return total(*[y*(State.orbit.value(a[0].diff(y))*below - above*State.orbit.value(a[1].diff(y))) for y in R.gens[(depth - last)*n:(depth + 1)*n]])
    forms = [withRootsReduced(differential(a)) for a in State.entries + [G(i, k, k + 1, State.h) for k in range(last) for i in each()]]
    need(all(forms) and len(groebner(squares + forms, R)) == len(squares + forms), "the gradients are dependent at the point")
def dependent():
    rows = [[derivative(a, x(j, 0))[0] for j in each()] for a in map(functionOfX, State.entries)]
    need(not minors(rows), "a minor of the gradients is not zero")

def onLine(p):
    "On a line through the point, whose parameter borrows the name x(1, 2)."
    start = [q for q in State.orbit.ideal if not any(q.LM[:depth*n])]
    a = {i: x(i, 0).rem(start) for i in each()}
    return p.compose([(x(i, 0), a[i] + a[i]**2*x(1, 2)) for i in each()]).rem(start)
def keepingItsDegree(P):
    need(ofLevelZero(P) and degree(P[1]) == 0, "this is not a polynomial in the variables")
    need(onLine(P[0]) and degree(onLine(P[0]), 2) == degree(withRootsReduced(P[0])), "the polynomial loses its degree on the line")
    return squares + [onLine(P[0])]
def darbouxGoal(P, C):
    below = onLine(functionOfX(C)[1])
    need(groebner(keepingItsDegree(P) + [below]*bool(below), R) == [R.one], "the cofactor's denominator shares a factor with the polynomial")
    State.goals = [minus(shifted(P, 1), times(C, P))]
def notDarboux(P):
    divisor = groebner(keepingItsDegree(P), R)
    after = composed(shifted(P, 1)[0], 1, [onLine(p) for p in image(0, 1)], degree(P[0]))
    # A factor of P may divide D too; then the image is taken in lowest terms.
    need(onLine(after).rem(divisor) or onLine(differentiable(shifted(P, 1))[0]).rem(divisor), "the polynomial divides its image on the line")

def subject(a): State.subjects.append(a)
def subjectMap(): State.subjects += [whole(x(i, 1)) for i in each()]
def formulaFrom(number):
    need(State.subjects and agrees(minus(State.subjects.pop(0), side(number, 1, 0))), "a lemma is about something else")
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
    if State.formulas:
        energy, step = degreesOf(State.formulas[n:]), degreesOf(State.formulas[:n])
    else:
        Y = image(0, 1)
        energy = (degree(withRootsReduced(composed(E(0, 1)[0], 1, Y, 1))), degree(withRootsReduced(Y[n])))
        step = (max(degree(withRootsReduced(p)) for p in Y[:n]), energy[1])
    need(energy[0] <= k + (1 if k == n else 3) and step[0] <= k + (k < n) and max(energy[1], step[1]) <= k, "the degrees pass their bounds")

def established():
    State.claims, State.subjects, State.formulas = State.claims + 1, [], []
    print("established " + State.topic)
def finish(count):
    need(State.claims == count, "a claim was skipped")
    print("All %d statements hold." % count)

)script";

}  // namespace kahan::checker
