// Paints the 3840x2160 picture at the top of the page, which the build then fits into 1920x1080.
import { existsSync, renameSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const [WIDTH, HEIGHT] = [3840, 2160];
const RIDGES = ["#c9607e", "#96477f", "#62377a", "#382a63", "#1a1b3d"];

function ridge(colour, depth) {
  const points = Array.from({ length: 241 }, (_, step) => {
    const x = (step * WIDTH) / 240;
    const waves = [1, 2.3, 5.1, 11.7].reduce(
      (sum, pitch) => sum + Math.sin((x / 520) * pitch + depth * pitch * 2.1) / pitch,
      0,
    );
    return `${x},${1250 + depth * 170 + waves * (110 - depth * 10)}`;
  });
  return `<polygon fill="${colour}" points="0,${HEIGHT} ${points.join(" ")} ${WIDTH},${HEIGHT}"/>`;
}

const scene = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">
  <linearGradient id="sky" x2="0" y2="0.65">
    <stop stop-color="#14163a"/><stop offset="0.6" stop-color="#7a3f84"/><stop offset="1" stop-color="#ffa26b"/>
  </linearGradient>
  <rect width="100%" height="100%" fill="url(#sky)"/>
  <circle cx="2900" cy="1130" r="230" fill="#ffe0a3"/>
  ${RIDGES.map(ridge).join("")}
</svg>`;

const target = fileURLToPath(new URL("web/hero.png", import.meta.url));
if (!existsSync(target)) {
  // sharp is installed with zassets.
  const sharp = createRequire(import.meta.resolve("zassets"))("sharp");
  await sharp(Buffer.from(scene)).png().toFile(`${target}.part`);
  renameSync(`${target}.part`, target);
}
