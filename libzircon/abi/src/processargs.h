// A startup handle's label holds its kind (a PA_* value) and a 16-bit argument.
#define PA_HND(kind, argument) ((0xFF & (kind)) | (0xFFFF & (argument)) << 16)
#define PA_HND_TYPE(label) (0xFF & (label))
#define PA_HND_ARG(label) (0xFFFF & (label) >> 16)
