/* For programs written for libwfc's first version, which include this name. */
#include "wfclab.h"
