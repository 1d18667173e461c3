#include "core/board/net.h"

/* A voltage agrees with a logic driver if a TTL input would read the two alike. */
#define TTL_LOW_MV 800
#define TTL_HIGH_MV 2000

#define KIND(kind) (1U << (kind))

static struct signal logic_signal(bool low, bool high)
{
    if (low && high)
        return (struct signal){LEVEL_CONTENDED};
    if (low)
        return (struct signal){LEVEL_LOW};
    return (struct signal){high ? LEVEL_HIGH : LEVEL_FLOATING, false, LOGIC_HIGH_MV};
}

struct signal net_resolve(const struct drive *drives, size_t count, enum drive_kind tie)
{
    unsigned kinds = 0;
    int32_t millivolts = 0;
    for (size_t i = 0; i < count; i++) {
        if (drives[i].kind == DRIVE_VOLTAGE) {
            if (kinds & KIND(DRIVE_VOLTAGE) && millivolts != drives[i].millivolts)
                return logic_signal(true, true);
            millivolts = drives[i].millivolts;
        }
        kinds |= KIND(drives[i].kind);
    }
    bool low = kinds & KIND(DRIVE_LOW);
    bool high = kinds & KIND(DRIVE_HIGH);
    if (kinds & KIND(DRIVE_VOLTAGE)) {
        if ((low && millivolts > TTL_LOW_MV) || (high && millivolts < TTL_HIGH_MV))
            return logic_signal(true, true);
        return (struct signal){.is_voltage = true, .millivolts = millivolts};
    }
    if (low || high)
        return logic_signal(low, high);
    if (!(kinds & ~KIND(DRIVE_NONE)))
        kinds = KIND(tie);
    return logic_signal(kinds & KIND(DRIVE_WEAK_LOW), kinds & KIND(DRIVE_WEAK_HIGH));
}
