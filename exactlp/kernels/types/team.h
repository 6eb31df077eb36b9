/* Helper threads for loops of some microseconds. They touch no Python object.

   The caller claims parts as the helpers do, so it never waits for one that has yet to wake up or
   to get a core. It holds the interpreter's lock throughout, so there is one caller at a time. */
#pragma once
#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#if !defined(_WIN32)
#include <pthread.h>
#endif

/* One turn of a busy wait. Now and then it gives way, in case another thread wants this core. */
inline void relax(unsigned turn) {
    if (turn % 64 == 63) std::this_thread::yield();
#if defined(__GNUC__) && defined(__x86_64__)
    __builtin_ia32_pause();
#endif
}

class Team {
  public:
    /* It is never destroyed, since a helper may outlive the interpreter. */
    static Team& of_this_process() {
        static Team* team = nullptr;
#if !defined(_WIN32)
        static const int registered = pthread_atfork(nullptr, nullptr, [] { team = nullptr; });
        (void)registered; /* a forked child has none of the helpers */
#endif
        return *(team ? team : team = new Team);
    }

    template <class Work>
    void run(int parts, int threads, const Work& work) {
        work_ = &work;
        call_ = [](const void* work, int part) { (*static_cast<const Work*>(work))(part); };
        parts_ = parts;
        unfinished_.store(parts - 1, std::memory_order_relaxed);
        wanted_.store(threads - 1, std::memory_order_relaxed);
        unclaimed_.store(parts - 1);
        if (awake_.load() < threads - 1) wake(threads - 1);
        work(0); /* always the caller's, so that its data stay in one core's cache */
        while (do_a_part()) continue;
        for (unsigned turn = 0; unfinished_.load(std::memory_order_acquire); turn++) relax(turn);
    }

  private:
    typedef std::chrono::steady_clock Clock;

    bool do_a_part() {
        int left = unclaimed_.load(std::memory_order_relaxed);
        while (left && !unclaimed_.compare_exchange_weak(left, left - 1)) continue;
        if (!left) return false;
        call_(work_, parts_ - left);
        unfinished_.fetch_sub(1, std::memory_order_release);
        return true;
    }

    void wake(int wanted) {
        std::lock_guard<std::mutex> lock(mutex_);
        for (int count = awake_; count < std::min(wanted, helpers_); count++) alarm_.notify_one();
        try {
            for (; helpers_ < wanted; helpers_++) std::thread([this] { help(); }).detach();
        } catch (const std::exception&) { /* with no room for a thread, the caller does it all */
        }
    }

    void help() {
        std::unique_lock<std::mutex> lock(mutex_);
        do {
            if (awake_ >= wanted_) continue;
            awake_++;
            lock.unlock();
            while (awake_ <= wanted_ && part_comes_soon()) do_a_part();
            lock.lock();
            awake_--;
        } while (alarm_.wait_for(lock, std::chrono::seconds(1)) == std::cv_status::no_timeout);
        helpers_--;
    }

    /* To fall asleep and be woken takes longer than most parts, and than most gaps between them. */
    bool part_comes_soon() {
        const Clock::time_point end = Clock::now() + std::chrono::milliseconds(2);
        for (unsigned turn = 0; !unclaimed_.load(std::memory_order_relaxed); turn++) {
            if (turn % 64 == 63 && Clock::now() > end) return false;
            relax(turn);
        }
        return true;
    }

    const void* work_ = nullptr;
    void (*call_)(const void*, int) = nullptr;
    int parts_ = 0;
    int helpers_ = 0; /* the mutex guards it */
    std::atomic<int> unclaimed_{0}, unfinished_{0}, awake_{0}, wanted_{0};
    std::mutex mutex_;
    std::condition_variable alarm_;
};

/* work(0), …, work(parts − 1), on at most so many threads. With more than one, none may throw. */
template <class Work>
inline void share(long long parts, long long threads, const Work& work) {
    if (threads > 1 && parts > 1) {
        return Team::of_this_process().run(int(parts), int(threads), work);
    }
    for (long long part = 0; part < parts; part++) work(part);
}
