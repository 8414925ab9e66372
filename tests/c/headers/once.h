#pragma once
struct once { int member; };
