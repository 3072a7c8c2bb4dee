/* Uses the whole C interface, and exits with 1 at the first surprise. usage: demo [JOBS] */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "graybox.h"

#define CHECK(condition)                                                       \
    do {                                                                       \
        if (!(condition)) {                                                    \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);    \
            exit(1);                                                           \
        }                                                                      \
    } while (0)

static void check_prints(const GrayboxModel *model, GrayboxFormat format, const char *expected) {
    char *printed = NULL;
    CHECK(graybox_print(model, format, &printed, NULL) == GRAYBOX_OK);
    fputs(printed, stdout);
    CHECK(strcmp(printed, expected) == 0);
    graybox_string_free(printed);
}

static void learns_from_points(size_t jobs) {
    GrayboxExamples *examples = graybox_examples_new();
    GrayboxParam params[] = {{"x", GRAYBOX_SORT_INT}, {"y", GRAYBOX_SORT_INT}};
    CHECK(graybox_declare(examples, "inside", params, 2, NULL) == GRAYBOX_OK);
    for (int64_t x = -9; x <= 9; x++) {
        for (int64_t y = -9; y <= 9; y++) {
            GrayboxAtom atom = {.predicate = 0, .count = 2, .integers = (int64_t[]){x, y}};
            CHECK(graybox_add(examples, &atom, 2 * x + y > 3 && x - 3 * y > 5, NULL) == GRAYBOX_OK);
        }
    }
    GrayboxLearner *learner = graybox_learner_new();
    graybox_set_seed(learner, 7);
    graybox_set_jobs(learner, jobs);
    graybox_set_timeout(learner, 600000);
    GrayboxModel *model = NULL;
    CHECK(graybox_learn(learner, examples, &model, NULL) == GRAYBOX_OK);

    GrayboxModel *none = NULL;
    graybox_cancel(learner);
    CHECK(graybox_learn(learner, examples, &none, NULL) == GRAYBOX_NO_ANSWER && none == NULL);
    graybox_set_tolerance(learner, 2.0);
    CHECK(graybox_learn(learner, examples, &none, NULL) == GRAYBOX_INVALID);
    graybox_learner_free(learner);
    graybox_examples_free(examples);

    check_prints(model, GRAYBOX_FORMAT_TEXT, "inside(x, y) := x - 3*y > 5 && 2*x + y > 3\n");
    bool holds = false;
    GrayboxAtom huge = {.predicate = 0, .count = 2, .texts = (const char *[]){"1e40", "-7"}};
    CHECK(graybox_evaluate(model, &huge, &holds, NULL) == GRAYBOX_OK && holds);
    GrayboxAtom origin = {.predicate = 0, .count = 2, .integers = (int64_t[]){0, 0}};
    CHECK(graybox_evaluate(model, &origin, &holds, NULL) == GRAYBOX_OK && !holds);
    origin.predicate = 1;
    CHECK(graybox_evaluate(model, &origin, &holds, NULL) == GRAYBOX_INVALID);
    char *printed = NULL;
    CHECK(graybox_print(model, 99, &printed, NULL) == GRAYBOX_INVALID && printed == NULL);
    graybox_model_free(model);
}

static void learns_from_implications(void) {
    GrayboxExamples *examples = NULL;
    CHECK(graybox_examples_parse("Signature:\np Int\nConstraints:\nP p 0\nN p 9\n", &examples, NULL) == GRAYBOX_OK);
    GrayboxAtom at[10];
    int64_t values[10];
    for (int i = 0; i < 10; i++) {
        values[i] = i;
        at[i] = (GrayboxAtom){.predicate = 0, .count = 1, .integers = &values[i]};
    }
    for (int i = 0; i < 8; i++) {
        CHECK(graybox_add_implication(examples, &at[i], 1, &at[i + 1], 1, 0, NULL) == GRAYBOX_OK);
    }
    GrayboxModel *model = NULL;
    CHECK(graybox_learn(NULL, examples, &model, NULL) == GRAYBOX_OK);
    check_prints(model, GRAYBOX_FORMAT_SMT2, "(define-fun p ((x Int)) Bool (<= x 8))\n");
    graybox_model_free(model);

    char *message = NULL;
    CHECK(graybox_add_implication(examples, &at[1], 1, NULL, 0, 0, NULL) == GRAYBOX_OK);
    CHECK(graybox_learn(NULL, examples, &model, &message) == GRAYBOX_CONFLICT);
    CHECK(strcmp(message, "examples [0, 2, 10] contradict each other") == 0);
    graybox_string_free(message);
    graybox_examples_free(examples);
}

static void reports_misuse(void) {
    char *message = NULL;
    GrayboxExamples *examples = NULL;
    CHECK(graybox_examples_parse("Signature:\np Int\nConstraints:\nP q 0\n", &examples, &message) == GRAYBOX_UNREADABLE);
    CHECK(examples == NULL && strncmp(message, "line 4: ", 8) == 0);
    graybox_string_free(message);

    examples = graybox_examples_new();
    GrayboxParam flag = {"on", GRAYBOX_SORT_BOOL};
    CHECK(graybox_declare(NULL, "p", &flag, 1, NULL) == GRAYBOX_INVALID);
    CHECK(graybox_declare(examples, "\xff", &flag, 1, NULL) == GRAYBOX_INVALID);
    CHECK(graybox_declare(examples, "p", &flag, 1, &message) == GRAYBOX_OK && message == NULL);
    GrayboxAtom two = {.predicate = 0, .count = 1, .integers = (int64_t[]){2}};
    GrayboxAtom empty = {.predicate = 0, .count = 1};
    CHECK(graybox_add(examples, &two, true, NULL) == GRAYBOX_INVALID);
    CHECK(graybox_add(examples, &empty, true, NULL) == GRAYBOX_INVALID);
    CHECK(graybox_add(examples, NULL, true, NULL) == GRAYBOX_INVALID);
    CHECK(graybox_learn(NULL, examples, NULL, NULL) == GRAYBOX_INVALID);
    graybox_examples_free(examples);
    graybox_examples_free(NULL);
}

int main(int argc, char **argv) {
    learns_from_points(argc > 1 ? (size_t)atoi(argv[1]) : 1);
    learns_from_implications();
    reports_misuse();
    return 0;
}
