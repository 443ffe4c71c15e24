// A moving sum of four samples, and a peak detector behind it.
module window(input clk, input [3:0] sample, output reg [5:0] sum);
  reg [3:0] first, second, third;
  always @(posedge clk) begin
    {third, second, first} <= {second, first, sample};
    sum <= sample + first + second + third;
  end
endmodule

module peak(input clk, rst, input [5:0] value, output reg [5:0] highest, output reg [7:0] age);
  always @(posedge clk)
    if (rst || value > highest) {highest, age} <= {value, 8'd0};
    else age <= age + 1;
endmodule

module filter(input clk, rst, input [3:0] sample, output [5:0] highest, output [7:0] age);
  wire [5:0] sum;
  window window(clk, sample, sum);
  peak peak(clk, rst, sum, highest, age);
endmodule
