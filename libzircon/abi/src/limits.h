// cbindgen:declarations
