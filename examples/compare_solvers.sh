#!/bin/sh
# Compare two engines for a paper: make formulas, run them, and get a table and a figure.
#
#   examples/compare_solvers.sh FOLDER [SIZE...]
#
# It needs sqpl with the extra `plot`. Run it again, also with more sizes, and it resumes.
set -eu
folder=${1:?usage: compare_solvers.sh FOLDER [SIZE...]}
shift
[ $# -gt 0 ] || set -- 5 10 20 40
mkdir -p -- "$folder"
cd -- "$folder"

# A formula's family is its folder. All three families are false at every size.
for family in kbkf ladder qparity; do
    mkdir -p "formulas/$family"
    for size in "$@"; do
        sqpl generate "$family" "$size" > "formulas/$family/$family-$size.qdimacs"
    done
done
for file in formulas/*/*.qdimacs; do echo "$file false"; done > expected.txt

# Another solver joins with a line such as: --solver 'depqbf=depqbf {file}'
sqpl bench formulas --out results --expected expected.txt --time-limit 2 --repeat 3 \
    --solver search --solver lazy --latex --pdf

# What would a limit of one second have shown? This runs nothing.
sqpl bench --out results --cutoff 1 --report one-second --latex

cat > paper.tex <<'END'
\documentclass{article}
\usepackage{booktabs, graphicx}
\begin{document}
\begin{table}
  \centering\input{results/families}
  \caption{Search against lazy expansion.}
\end{table}
\begin{table}
  \centering\input{one-second/families}
  \caption{The same runs at half the limit.}
\end{table}
\begin{figure}
  \includegraphics[width=\linewidth]{results/cactus}
  \caption{The time that each engine needs.}
\end{figure}
\end{document}
END
echo "To typeset it, run in $folder: pdflatex paper"
