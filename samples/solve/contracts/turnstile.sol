// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.0;

contract Turnstile {
    enum Phase { Locked, Paid, Broken }

    Phase phase;
    uint coins;
    uint passes;

    function pay() public {
        require(phase == Phase.Locked);
        phase = Phase.Paid;
        coins += 1;
    }

    function pass() public {
        require(phase == Phase.Paid);
        phase = Phase.Locked;
        passes += 1;
    }

    function audit() public view {
        assert(phase != Phase.Broken); // holds
        assert(passes <= coins); // holds
        assert(passes < 3); // fails
    }
}
