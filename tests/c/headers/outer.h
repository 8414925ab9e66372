#pragma once
#include "inner.h"
int outer = INNER + 1;
