// m is the mean of a and b, which exists only where their sum is even.
module spec(input [3:0] a, b, m, output ok);
  assign ok = {m, 1'b0} == {1'b0, a} + b;
endmodule
