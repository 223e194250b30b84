// @ts-check
// libvips, through sharp, as a peer. external.go describes the protocol.
import { readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import sharp from "sharp";

/** @typedef {{Sigma: number, File: string, Shape: number[], Channels: 1 | 2 | 3 | 4}} Request */

sharp.concurrency(Number(process.argv[2]));
sharp.cache(false);
console.log(sharp.versions.vips);

/** @type {Request} */
let request = { Sigma: 0, File: "", Shape: [], Channels: 1 };
/** @type {Buffer} */
let src = Buffer.alloc(0);
/** @type {Buffer} */
let dst = Buffer.alloc(0);

for await (const line of createInterface({ input: process.stdin })) {
  if (line.startsWith("{")) {
    request = JSON.parse(line);
    src = readFileSync(request.File);
    console.log("ready");
  } else if (line === "run") {
    const raw = { height: request.Shape[0], width: request.Shape[1], channels: request.Channels };
    const start = performance.now();
    // This amplitude cuts the kernel at 3σ, as the other peers do.
    dst = await sharp(src, { raw }).blur({ sigma: request.Sigma, minAmplitude: 0.011 }).raw().toBuffer();
    console.log(performance.now() - start);
  } else {
    writeFileSync(request.File, dst);
    console.log("saved");
  }
}
