// For which m does a multiplication divide every byte by ten?
module tenth(input [12:0] m, input [7:0] x, output ok);
  wire [20:0] product = x * m;
  assign ok = product[20:16] == x / 10;
endmodule
