/-
Judge LRAT proofs with the verified checker of Lean's standard library.

    lean --run scripts/CheckLrat.lean FORMULA.cnf PROOF.lrat ...

That checker is sound for any steps, so `prepared` needs no trust.
-/
import Std.Data.HashMap
import Std.Tactic.BVDecide

open Std.Sat Std.Tactic.BVDecide

def readClauses (path : String) : IO (Array (CNF.Clause Nat)) := do
  let mut clauses : Array (CNF.Clause Nat) := #[]
  for line in (← IO.FS.lines path) do
    unless line.startsWith "c" || line.startsWith "p" do
      let literals := ((line.splitOn " ").map String.toInt!).dropLast
      clauses := clauses.push (literals.map fun literal => (literal.natAbs - 1, literal > 0))
  return clauses

/--
Number the steps from `next` on without gaps, as the checker wants, and mark those without hints as
RAT steps. Also return the highest variable.
-/
def prepared (steps : Array LRAT.IntAction) (next : Nat) : Array LRAT.IntAction × Nat := Id.run do
  let mut numbers : Std.HashMap Nat Nat := {}
  for step in steps do
    match step with
    | .addRup id .. | .addRat id .. => numbers := numbers.insert id (next + numbers.size)
    | _ => pure ()
  let new := fun id => numbers.getD id id
  let highest := steps.foldl (init := 1) fun most step => match step with
    | .addRup _ clause .. | .addRat _ clause .. => clause.foldl (max · ·.natAbs) most
    | _ => most
  let renumbered := steps.map fun
    | .addEmpty id hints => .addEmpty (new id) (hints.map new)
    | .addRup id clause hints =>
      if hints.isEmpty then .addRat (new id) clause (clause[0]!.natAbs, clause[0]! > 0) #[] #[]
      else .addRup (new id) clause (hints.map new)
    | .addRat id clause pivot hints cases =>
      .addRat (new id) clause pivot (hints.map new) (cases.map (Prod.map new (·.map new)))
    | .del ids => .del (ids.map new)
  return (renumbered, highest)

def main : List String → IO UInt32
  | formula :: proof :: others => do
    let clauses ← readClauses formula
    let (steps, highest) := prepared (← LRAT.loadLRATProof proof) (clauses.size + 2)
    -- The checker knows only the variables of the clauses, so a tautology names the highest.
    let valid := LRAT.check steps ⟨clauses.push [(highest - 1, true), (highest - 1, false)]⟩
    IO.println s!"{if valid then "valid" else "INVALID"} {proof}"
    return (← main others) ||| (if valid then 0 else 1)
  | _ => return 0
