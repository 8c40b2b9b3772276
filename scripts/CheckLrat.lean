/-
Judge LRAT proofs with the verified checker of Lean's standard library.

    lean --run scripts/CheckLrat.lean FORMULA.cnf PROOF.lrat ...
-/
import Lean.Meta.Tactic.BVDecide.LRAT.Trim
import Std.Tactic.BVDecide

open Std.Sat Std.Tactic.BVDecide

def readClauses (path : String) : IO (CNF Nat) := do
  let mut clauses : CNF Nat := .empty
  for line in (← IO.FS.lines path) do
    unless line.startsWith "c" || line.startsWith "p" do
      let literals := ((line.splitOn " ").map String.toInt!).dropLast
      clauses := clauses.add (literals.map fun literal => (literal.natAbs - 1, literal > 0))
  return clauses

def main : List String → IO UInt32
  | formula :: proof :: others => do
    -- The checker wants steps numbered without gaps, which trimming gives.
    let steps ← IO.ofExcept (Lean.Meta.Tactic.BVDecide.LRAT.trim (← LRAT.loadLRATProof proof))
    let valid := LRAT.check steps (← readClauses formula)
    IO.println s!"{if valid then "valid" else "INVALID"} {proof}"
    return (← main others) ||| (if valid then 0 else 1)
  | _ => return 0
