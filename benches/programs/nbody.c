/* The same simulation as examples/nbody.qscm. */
#include <math.h>
#include <stdio.h>

#define SOLAR_MASS (4.0 * 3.141592653589793 * 3.141592653589793)
#define PLANET(x, y, z, vx, vy, vz, mass) \
    {x, y, z, vx * 365.24, vy * 365.24, vz * 365.24, mass * SOLAR_MASS}
enum { COUNT = 5 };

static struct body {
    double x, y, z, vx, vy, vz, mass;
} bodies[COUNT] = {
    PLANET(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0),
    PLANET(4.84143144246472082945e+00, -1.16032004402742839362e+00, -1.03622044471123109494e-01,
           1.66007664274403694959e-03, 7.69901118419740425025e-03, -6.90460016972063023554e-05,
           9.54791938424326609124e-04),
    PLANET(8.34336671824457987790e+00, 4.12479856412430479374e+00, -4.03523417114321381099e-01,
           -2.76742510726862411081e-03, 4.99852801234917238946e-03, 2.30417297573763929463e-05,
           2.85885980666130812119e-04),
    PLANET(1.28943695621391310164e+01, -1.51111514016986312525e+01, -2.23307578892655734136e-01,
           2.96460137564761618037e-03, 2.37847173959480950187e-03, -2.96589568540237556131e-05,
           4.36624404335156298062e-05),
    PLANET(1.53796971148509165498e+01, -2.59193146099879641146e+01, 1.79258772950371181757e-01,
           2.68067772490389322511e-03, 1.62824170038242295431e-03, -9.51592254519715870971e-05,
           5.15138902046611451304e-05)};

static double square(double x, double y, double z) { return x * x + y * y + z * z; }

static void push(struct body *body, double x, double y, double z, double scale) {
    body->vx += x * scale;
    body->vy += y * scale;
    body->vz += z * scale;
}

static void step(void) {
    for (struct body *a = bodies; a < bodies + COUNT; a++) {
        for (struct body *b = a + 1; b < bodies + COUNT; b++) {
            double dx = b->x - a->x, dy = b->y - a->y, dz = b->z - a->z;
            double squared = square(dx, dy, dz), pull = 0.01 / (squared * sqrt(squared));
            push(a, dx, dy, dz, b->mass * pull);
            push(b, dx, dy, dz, a->mass * -pull);
        }
        a->x += a->vx * 0.01;
        a->y += a->vy * 0.01;
        a->z += a->vz * 0.01;
    }
}

static double energy(const struct body *a) {
    if (a == bodies + COUNT) return 0;
    double sum = energy(a + 1) + 0.5 * a->mass * square(a->vx, a->vy, a->vz);
    for (const struct body *b = a + 1; b < bodies + COUNT; b++)
        sum -= a->mass * b->mass / sqrt(square(a->x - b->x, a->y - b->y, a->z - b->z));
    return sum;
}

int main(void) {
    long steps;
    if (scanf("%ld", &steps) != 1) return 2;
    for (struct body *b = bodies + 1; b < bodies + COUNT; b++)
        push(bodies, b->vx, b->vy, b->vz, -b->mass / SOLAR_MASS);
    printf("%.9f\n", energy(bodies));
    while (steps--) step();
    printf("%.9f\n", energy(bodies));
}
