import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";

// Every script in assets/ is linted, but for these.
const UNLINTED = [
  "0-address", "blocks", "calculating", "controls", "importing", "map-drawing", "maps", "report", "save-image", "welcome",
];
// What Dash puts on the page before the scripts run, and the object that they share.
const PROVIDED = ["React", "ReactDOM", "Plotly", "dash_ag_grid", "dash_clientside", "dash_core_components", "popdash"];

export default defineConfig({
  files: ["assets/**/*.js"],
  ignores: UNLINTED.map((name) => `assets/${name}.js`),
  extends: [js.configs.recommended],
  languageOptions: {
    sourceType: "script",
    globals: { ...globals.browser, ...Object.fromEntries(PROVIDED.map((name) => [name, "readonly"])) },
  },
});
