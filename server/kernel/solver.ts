/**
 * The clause-learning half of the conflict-driven search: the trail, first-UIP learning (Marques-Silva and
 * Sakallah, "GRASP", 1999), watched literals, and a move-to-front queue of the variables in recent conflicts.
 * It knows nothing of gates. `miter.ts` makes their implications and states the reason for each.
 *
 * A literal is `2 * variable + value`, and is true when the variable has that value.
 */
import { reserve, Table, table } from "./arrays";

export const FREE: u8 = 2;
const NONE = -1;
/** The learned clauses of one search. They are never pruned: when this is full, the search gives up. */
const CLAUSE_WORDS = 1 << 21;
/** A learned clause is the next clause on each of its two watch lists, its length, then its literals. */
const LINKS = 2;

/** For each variable: 0, 1 or `FREE`. */
export let value = changetype<Table<u8>>(0);
export let trail = changetype<Table<i32>>(0);
export let trailLength = 0;
/** How much of the trail has had its implications made. */
export let propagated = 0;
export let level = 0;
/** How much of the trail outlasts a search. */
export let committed = 0;
/** The reason that could not be satisfied, or `NONE`. */
let conflict = NONE;

let levelOf = changetype<Table<i32>>(0);
/** An offset into `lists`, or `NONE` for a decision. */
let reasonOf = changetype<Table<i32>>(0);
let levelStart = changetype<Table<i32>>(0);
let levelReasons = changetype<Table<i32>>(0);

/** Lists of literals, each after its length: first the learned clauses, then the reasons that gates gave. */
let lists = changetype<Table<i32>>(0);
let clausesEnd = 0;
let reasonStart = 0;
let reasonsEnd = 0;
/** For each literal, the first clause that watches it, as `2 * offset + which watch`; 0 for none. */
let watches = changetype<Table<i32>>(0);

export let seen = changetype<Table<u8>>(0);
let learned = changetype<Table<i32>>(0);
let phase = changetype<Table<u8>>(0);

/** The queue, newest at `front`. `stamp` is 0 for a variable outside it. */
let older = changetype<Table<i32>>(0);
let newer = changetype<Table<i32>>(0);
let stamp = changetype<Table<i32>>(0);
let front = NONE;
/** No variable newer than this one is free. */
let cursor = NONE;
let clock = 0;

export function createSolver(variables: i32, reasonWords: i32): void {
  value = table<u8>(variables);
  memory.fill(changetype<usize>(value), FREE, variables);
  trail = table<i32>(variables);
  levelOf = table<i32>(variables);
  reasonOf = table<i32>(variables);
  levelStart = table<i32>(variables);
  levelReasons = table<i32>(variables);
  lists = changetype<Table<i32>>(reserve(((CLAUSE_WORDS + reasonWords) as usize) << 2));
  watches = table<i32>(2 * variables);
  seen = table<u8>(variables);
  learned = table<i32>(variables);
  phase = table<u8>(variables);
  older = table<i32>(variables);
  newer = table<i32>(variables);
  stamp = table<i32>(variables);
  trailLength = clausesEnd = 0;
  front = NONE;
  reset();
}

/** Forgets everything, so that a search does not depend on the ones before it. */
export function reset(): void {
  committed = 0;
  retract();
}

/** Makes the facts so far, which must be fully propagated, hold for the searches that follow. */
export function commit(): void {
  committed = trailLength;
  // Learning never reads the reason of a fact.
  reasonsEnd = CLAUSE_WORDS;
}

/** Forgets all but what is committed. */
export function retract(): void {
  while (trailLength > committed) value[trail[--trailLength] >> 1] = FREE;
  for (let clause = LINKS; clause < clausesEnd; clause += lists[clause] + 1 + LINKS) {
    watches[lists[clause + 1]] = 0;
    watches[lists[clause + 2]] = 0;
  }
  for (let variable = front; variable != NONE; variable = older[variable]) stamp[variable] = 0;
  front = cursor = conflict = NONE;
  propagated = committed;
  level = clausesEnd = clock = 0;
  reasonsEnd = CLAUSE_WORDS;
}

export function inConflict(): bool {
  return conflict != NONE;
}

export function takeNext(): i32 {
  return trail[propagated++];
}

export class Reason {
  @inline
  static begin(): void {
    reasonStart = reasonsEnd++;
  }

  @inline
  static add(variable: i32): void {
    lists[reasonsEnd++] = variable << 1;
  }

  /** Ends the reason. The literal must not be true already. */
  @inline
  static implies(literal: i32): void {
    const clashes = value[literal >> 1] != FREE;
    if (clashes) Reason.add(literal >> 1);
    lists[reasonStart] = reasonsEnd - reasonStart - 1;
    if (clashes) conflict = reasonStart;
    else assign(literal, reasonStart);
  }

  /** A whole reason of one variable. There must be no conflict yet. */
  @inline
  static single(variable: i32, literal: i32): void {
    if (isTrue(literal)) return;
    Reason.begin();
    Reason.add(variable);
    Reason.implies(literal);
  }
}

export function isTrue(literal: i32): bool {
  return value[literal >> 1] == (literal & 1);
}

/** The last variable in the reason that a gate gave for a variable's value. For any other value, itself. */
export function lastCause(variable: i32): i32 {
  const reason = reasonOf[variable];
  return reason < CLAUSE_WORDS || lists[reason] == 0 ? variable : lists[reason + lists[reason]] >> 1;
}

/** Whether a literal's becoming true concerns any learned clause. */
export function isWatched(literal: i32): bool {
  return clausesEnd != 0 && watches[literal ^ 1] != 0;
}

/** One variable implies a literal. */
export function follows(variable: i32, literal: i32): void {
  if (conflict == NONE) Reason.single(variable, literal);
}

/** A fact that holds throughout the search. */
export function require(literal: i32): void {
  if (isTrue(literal) || conflict != NONE) return;
  Reason.begin();
  Reason.implies(literal);
}

function assign(literal: i32, reason: i32): void {
  const variable = literal >> 1;
  value[variable] = (literal & 1) as u8;
  levelOf[variable] = level;
  reasonOf[variable] = reason;
  trail[trailLength++] = literal;
}

export function decide(literal: i32): void {
  levelStart[level] = trailLength;
  levelReasons[level++] = reasonsEnd;
  assign(literal, NONE);
}

export function backtrack(to: i32): void {
  if (level <= to) return;
  let newest = cursor == NONE ? 0 : stamp[cursor];
  for (let at = levelStart[to]; at < trailLength; at++) {
    const variable = trail[at] >> 1;
    phase[variable] = value[variable];
    value[variable] = FREE;
    if (stamp[variable] > newest) newest = stamp[(cursor = variable)];
  }
  trailLength = propagated = levelStart[to];
  reasonsEnd = levelReasons[to];
  level = to;
}

/** Visits the learned clauses that watch the opposite of a literal that has become true. */
export function propagateClauses(literal: i32): void {
  const falsified = literal ^ 1;
  let previous = NONE;
  for (let watch = watches[falsified]; watch != 0 && conflict == NONE;) {
    const clause = watch >> 1;
    const link = clause - LINKS + (watch & 1);
    const next = lists[link];
    const other = lists[clause + 2 - (watch & 1)];
    const end = clause + 1 + lists[clause];
    let at = isTrue(other) ? end : clause + 3;
    while (at < end && isTrue(lists[at] ^ 1)) at++;
    if (at < end) {
      if (previous == NONE) watches[falsified] = next;
      else lists[previous] = next;
      const replacement = lists[at];
      lists[at] = falsified;
      lists[clause + 1 + (watch & 1)] = replacement;
      lists[link] = watches[replacement];
      watches[replacement] = watch;
    } else {
      if (value[other >> 1] == FREE) assign(other, clause);
      else if (!isTrue(other)) conflict = clause;
      previous = link;
    }
    watch = next;
  }
}

/** Learns from the conflict, jumps back and makes the implication that follows. False if out of room. */
export function learn(): bool {
  let length = 1;
  let open = 0;
  let at = trailLength;
  let reason = conflict;
  let pivot = NONE;
  do {
    for (let index = reason + lists[reason]; index > reason; index--) {
      const variable = lists[index] >> 1;
      if (variable == pivot || seen[variable] || levelOf[variable] == 0) continue;
      seen[variable] = 1;
      if (levelOf[variable] == level) open++;
      else learned[length++] = 2 * variable + 1 - value[variable];
      bump(variable);
    }
    do pivot = trail[--at] >> 1;
    while (!seen[pivot]);
    seen[pivot] = 0;
    reason = reasonOf[pivot];
  } while (--open > 0);
  learned[0] = trail[at] ^ 1;
  conflict = NONE;
  return addClause(minimize(length));
}

/** Drops the literals that the others imply, and clears the marks. */
function minimize(length: i32): i32 {
  let kept = 1;
  for (let index = 1; index < length; index++) {
    const literal = learned[index];
    if (isImplied(literal >> 1)) continue;
    learned[index] = learned[kept];
    learned[kept++] = literal;
  }
  for (let index = 1; index < length; index++) seen[learned[index] >> 1] = 0;
  return kept;
}

function isImplied(variable: i32): bool {
  const reason = reasonOf[variable];
  if (reason == NONE) return false;
  for (let index = reason + lists[reason]; index > reason; index--) {
    if (!seen[lists[index] >> 1] && levelOf[lists[index] >> 1] > 0) return false;
  }
  return true;
}

function addClause(length: i32): bool {
  if (length == 1) {
    backtrack(0);
    require(learned[0]);
    return true;
  }
  if (clausesEnd + LINKS + 1 + length > CLAUSE_WORDS) return false;
  const clause = clausesEnd + LINKS;
  clausesEnd = clause + 1 + length;
  lists[clause] = length;
  let latest = 1;
  for (let index = 0; index < length; index++) {
    lists[clause + 1 + index] = learned[index];
    if (index > 1 && levelOf[learned[index] >> 1] > levelOf[learned[latest] >> 1]) latest = index;
  }
  lists[clause + 1 + latest] = learned[1];
  lists[clause + 2] = learned[latest];
  for (let which = 0; which < 2; which++) {
    lists[clause - LINKS + which] = watches[lists[clause + 1 + which]];
    watches[lists[clause + 1 + which]] = 2 * clause + which;
  }
  backtrack(levelOf[learned[latest] >> 1]);
  assign(learned[0], clause);
  return true;
}

function bump(variable: i32): void {
  if (variable == front) return;
  if (stamp[variable] != 0) {
    if (cursor == variable) cursor = newer[variable];
    if (older[variable] != NONE) newer[older[variable]] = newer[variable];
    older[newer[variable]] = older[variable];
  }
  older[variable] = front;
  if (front != NONE) newer[front] = variable;
  front = variable;
  stamp[variable] = ++clock;
}

/** The free variable of the most recent conflict, with the value that it last had; or -1. */
export function recentLiteral(): i32 {
  while (cursor != NONE && value[cursor] != FREE) cursor = older[cursor];
  return cursor == NONE ? NONE : 2 * cursor + phase[cursor];
}
