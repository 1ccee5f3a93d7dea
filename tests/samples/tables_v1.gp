\\ sage_jacobi.tables, version 1
{[
Map(["name", "";
"gram", Mat(-2);
"kind", "vector_valued";
"weight", 5/2;
"cuspidal", 0;
"pole_order", 0;
"dimension", 1;
"precision", 6;
"labels", [[0],[1]];
"exponents", [[0,1,2,3,4,5],[1/4,5/4,9/4,13/4,17/4,21/4]];
"basis", [
[[1,-70,-120,-240,-550,-528],[-10,-48,-250,-240,-480,-480]]]])
]}
