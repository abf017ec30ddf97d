// Code that is compiled from the code cache cannot call import() itself.
module.exports = (specifier) => import(specifier)
