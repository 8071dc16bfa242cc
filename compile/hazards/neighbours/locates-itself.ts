import type { GraphRule } from "../rule.js";
import { keepsNeighbours } from "../rule.js";

const MARK =
  /\bcurrentScript\b|\bimportScripts\b|\bself\.location\b|\bimport\.meta\.(?:url|resolve)|\bimport\s*\(|\.src\b|<script/;

/** A script that builds URLs from its own address expects to find its neighbours there. */
export const locatesItself: GraphRule = ({ files, cite }) =>
  files
    .filter(({ scanned }) => scanned?.scan.locatesItself)
    .map((script) => keepsNeighbours(script, cite(script.file, MARK, "it builds URLs from its own address")));
