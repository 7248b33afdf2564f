// Checks the products of the given module, and prints the paired speed of its vectors over its scalar code.
import assert from "node:assert";
import { readFileSync } from "node:fs";

const { vector, scalar, large } = (await WebAssembly.instantiate(readFileSync(process.argv[2]))).instance.exports;
assert(vector(1) && scalar(1) && large(1), "a product is wrong");

const time = (product) => {
  const start = performance.now();
  product(50);
  return performance.now() - start;
};
// The first rounds run before the engine has optimised the code.
const ratios = Array.from({ length: 51 }, () => time(scalar) / time(vector)).slice(20);
console.log(ratios.sort((a, b) => a - b)[15].toFixed(2));
