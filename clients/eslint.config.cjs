// For .ci/steps/clients, which installs ESLint.
const { configs } = require("@eslint/js");

module.exports = [configs.recommended, { languageOptions: { globals: { process: "readonly" } } }];
