// Has the Solidity compiler check the assertions of one contract with the solver that it finds on the PATH.
// Prints `LINE holds` or `LINE fails` for each assertion that it settles, and any other message as it is.
const fs = require("fs");
const solc = require("solc");
const { smtCallback } = require("solc/smtchecker");
const { smtSolver, availableSolvers } = require("solc/smtsolver");

const content = fs.readFileSync(process.argv[2], "utf8");
const modelChecker = { engine: "chc", solvers: ["smtlib2"], targets: ["assert"], showProvedSafe: true, showUnproved: true };
const input = { language: "Solidity", sources: { contract: { content } }, settings: { modelChecker } };
const output = solc.compile(JSON.stringify(input), { smtSolver: smtCallback(smtSolver, availableSolvers[0]) });

for (const { message, sourceLocation } of JSON.parse(output).errors ?? []) {
  const line = content.slice(0, sourceLocation?.start).split("\n").length;
  const verdict = /check is safe/.test(message) ? "holds" : /violation happens here/.test(message) ? "fails" : message;
  console.log(line, verdict);
}
