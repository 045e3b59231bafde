/* global exports */
function refuse() {
  throw new Error('Frontmatter is parsed with the yaml package, never with js-yaml.');
}

exports.safeLoad = refuse;
exports.safeDump = refuse;
